//! The whole command as users run it, from a WKT file to a result's file.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use benches::{city, lakes, split, streets};
use beta_skeleton::Site;
use tempfile::TempDir;

use crate::boost::noded;
use crate::cpp::Peer;
use crate::measure::{peak_kilobytes, row, seconds};
use crate::shapes::{data_files, data_path, write_wkt};

/// The size of the generated city, and that of the other generated maps.
pub(crate) const BUILDINGS: usize = 40_000;
const SEGMENTS: usize = 100_000;

/// A file of sites, and a folder for results.
pub(crate) struct Input {
    path: PathBuf,
    folder: TempDir,
}

impl Input {
    pub(crate) fn of_sites(sites: &[Site]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("sites.wkt");
        write_wkt(&path, sites);
        Self { path, folder }
    }

    pub(crate) fn of_file(path: PathBuf) -> Self {
        Self { path: path.canonicalize().unwrap(), folder: tempfile::tempdir().unwrap() }
    }

    /// The seconds of the command. `job` is a subcommand and its options.
    pub(crate) fn time(&self, job: &str, threads: usize) -> f64 {
        self.time_of(&our_program(), job, threads)
    }

    /// The name and the seconds of the Gabriel graph on one thread. It is that of the program which `BENCH_BASELINE` names, if
    /// it names one.
    pub(crate) fn unit_of_time(&self) -> (&'static str, f64) {
        const GABRIEL: &str = "graph -o edges.csv";
        match std::env::var_os("BENCH_BASELINE") {
            Some(program) => {
                ("The baseline's Gabriel graph", self.time_of(program.as_ref(), GABRIEL, 1))
            }
            None => ("Gabriel", self.time(GABRIEL, 1)),
        }
    }

    fn time_of(&self, program: &Path, job: &str, threads: usize) -> f64 {
        seconds(1, || assert!(self.command(program, job, threads).status().unwrap().success()))
    }

    /// The command's peak memory in bytes on one thread, as last seen before it ended. It needs Linux.
    pub(crate) fn peak_bytes(&self, job: &str) -> f64 {
        let mut child = self.command(&our_program(), job, 1).spawn().unwrap();
        let mut kilobytes = f64::NAN;
        while child.try_wait().unwrap().is_none() {
            kilobytes = peak_kilobytes(&child.id().to_string()).unwrap_or(kilobytes);
            std::thread::sleep(Duration::from_millis(1));
        }
        assert!(child.wait().unwrap().success());
        kilobytes * 1024.0
    }

    fn command(&self, program: &Path, job: &str, threads: usize) -> Command {
        let mut command = Command::new(program);
        command.args(job.split(' ')).arg(&self.path).current_dir(self.folder.path());
        command.args(["--quiet", "--threads", &threads.to_string()]);
        command
    }
}

/// The command that is built beside this program.
fn our_program() -> PathBuf {
    std::env::current_exe().unwrap().with_file_name("beta-skeleton")
}

/// `graph` and `delaunay` on one thread, beside the quicker of two diagrams in C++, and on two threads beside one.
pub(crate) fn against_cpp() {
    let peer = Peer::compile("diagram.cpp");
    let rows = |name: &str, sites: &[Site], input: Input| {
        let diagram = peer.as_ref().map(|peer| quicker_diagram(peer, sites));
        for job in ["graph", "delaunay"] {
            let [one, two] =
                [1, 2].map(|threads| input.time(&format!("{job} -o edges.csv"), threads));
            if let Some(diagram) = diagram {
                row(&format!("`{job}` of {name}"), one, diagram);
            }
            row(&format!("`{job}` of {name}, two threads"), two, ("One thread", one));
        }
    };
    let generated = [
        ("a city", city(BUILDINGS)),
        ("streets", streets(SEGMENTS)),
        ("streets, each segment a site", split(&streets(SEGMENTS))),
        ("lakes", lakes(SEGMENTS)),
    ];
    for (name, sites) in generated {
        rows(name, &sites, Input::of_sites(&sites));
    }
    for (name, layer) in data_files() {
        rows(&name, layer.sites(), Input::of_file(data_path(name.trim_matches('`')).unwrap()));
    }
}

/// The name and the seconds of Boost.Polygon's diagram or of CGAL's, whichever is the quicker.
pub(crate) fn quicker_diagram(peer: &Peer, sites: &[Site]) -> (&'static str, f64) {
    let mut lines = String::new();
    for segment in noded(sites) {
        let [start, end] = segment.ends();
        lines += &format!("{} {} {} {}\n", start.x(), start.y(), end.x(), end.y());
    }
    let time = |library: &str| peer.output(&[library], &lines).parse::<f64>().unwrap();
    let (boost, cgal) = (time("boost"), time("cgal"));
    // Each of our times is the least of several, and so the peer's is too.
    if boost <= cgal {
        ("Boost.Polygon", boost.min(time("boost")))
    } else {
        ("CGAL", cgal.min(time("cgal")))
    }
}

/// The other rules on one thread, beside the Gabriel graph.
pub(crate) fn other_rules() {
    const SPECTRUM: &str = "spectrum -o page.html";
    const SIGHT: &str = "graph --beta 0 --max-distance 20 -o edges.csv";
    const LENS: &str = "graph --beta 0.1 -o edges.csv";
    let rows = |name: &str, input: Input, jobs: &[&str]| {
        let gabriel = input.unit_of_time();
        for job in jobs {
            let (options, _) = job.split_once(" -o").unwrap();
            row(&format!("`{options}` of {name}"), input.time(job, 1), gabriel);
        }
    };
    rows("a city", Input::of_sites(&city(BUILDINGS)), &[SPECTRUM, SIGHT]);
    rows(
        "streets, each segment a site",
        Input::of_sites(&split(&streets(SEGMENTS))),
        &[SPECTRUM, SIGHT],
    );
    rows("lakes", Input::of_sites(&lakes(SEGMENTS)), &["graph --beta 0 -o edges.csv", LENS]);
    for (name, job) in [("monaco_buildings.wkt", SPECTRUM), ("world_faults.wkt", LENS)] {
        if let Some(path) = data_path(name) {
            rows(&format!("`{name}`"), Input::of_file(path), &[job]);
        }
    }
}
