//! The long hunt. Run `cargo xtask hunt --help`.

use std::mem::discriminant;
use std::process::ExitCode;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use clap::Parser;
use hunt::{Failure, Scene, Shape, Trial, Work, shrink};

/// A loop that counts no steps would escape the limits on work. A trial that takes this long is taken to have met one.
const PATIENCE: Duration = Duration::from_secs(120);

/// Hunts for stalls and wrong answers on scenes of near-ties, and shrinks the first that fails to a test.
#[derive(Parser)]
#[command(bin_name = "cargo xtask hunt")]
struct Options {
    /// How long to go on
    #[arg(long, default_value = "30")]
    minutes: f64,
    /// The first seed
    #[arg(long, default_value = "0")]
    seed: u64,
    /// About how many shapes a scene has
    #[arg(long, default_value = "60")]
    size: usize,
}

fn main() -> ExitCode {
    let Options { minutes, seed: first, size } = Options::parse();
    let (start, mut most, mut longest) = (Instant::now(), Work::default(), Duration::ZERO);
    for seed in first.. {
        let scene = Scene::new(seed, size);
        for trial in Trial::ALL {
            let (began, title) =
                (Instant::now(), format!("{trial:?} of seed {seed} ({})", scene.name));
            let work = match run_patiently(trial, scene.shapes.clone(), seed) {
                Some(Ok(work)) => work,
                Some(Err(failure)) => {
                    println!("{title} fails: {failure:?}");
                    print_as_test(trial, scene.shapes, seed, &failure);
                    return ExitCode::FAILURE;
                }
                None => {
                    println!("{title} has not ended after {PATIENCE:?}");
                    return ExitCode::FAILURE;
                }
            };
            let time = began.elapsed();
            if work.search_steps > most.search_steps
                || work.exact_steps > most.exact_steps
                || time > longest
            {
                let Work { search_steps, exact_steps } = work;
                println!(
                    "{title}: {time:.2?}; {search_steps:.0} and {exact_steps:.0} exact steps a segment"
                );
                (most, longest) = (most.max(work), longest.max(time));
            }
        }
        if start.elapsed().as_secs_f64() >= 60.0 * minutes {
            println!("Seeds {first} to {seed} have passed.");
            break;
        }
    }
    ExitCode::SUCCESS
}

/// `None` if the trial is still running when patience is at an end.
fn run_patiently(trial: Trial, shapes: Vec<Shape>, choice: u64) -> Option<Result<Work, Failure>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(trial.run(&shapes, choice)));
    receiver.recv_timeout(PATIENCE).ok()
}

fn print_as_test(trial: Trial, shapes: Vec<Shape>, choice: u64, failure: &Failure) {
    let fails_alike = |shapes: &[Shape]| {
        trial.run(shapes, choice).is_err_and(|other| discriminant(&other) == discriminant(failure))
    };
    println!(
        "\nName this for its cause, and add it to hunt/tests/hunt.rs:\n\n#[test]\nfn seed_{choice}() {{"
    );
    println!("    let shapes = [");
    for shape in shrink(shapes, fails_alike) {
        println!("        {shape:?},");
    }
    println!("    ];\n    Trial::{trial:?}.run(&shapes, {choice}).unwrap();\n}}");
}
