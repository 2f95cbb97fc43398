//! Tiles against the whole, on tiny grids with sites and ties on the seams.

use beta_skeleton::{Contiguity, Edge, Error, Rect, Rule, Site, Skeleton, Tile, TileEdges, Unseen};
use fastrand::Rng;
use seg_predicates::{Segment, SegmentPoint};

use crate::common::{at, random_rule, scene};

type Fact = (usize, usize, f64, bool);

/// The whole set, in which the barriers come last, and what to compute.
struct Job {
    sites: Vec<Site>,
    barriers: usize,
    rule: Rule,
    reach: f64,
    is_contiguity: bool,
}

impl Job {
    fn new(rng: &mut Rng) -> Self {
        let side = rng.i32(3..14);
        let mut sites = match rng.u8(..4) {
            0 => (0..side * side)
                .map(|position| at(f64::from(position % side), f64::from(position / side)).into())
                .collect(),
            _ => scene(rng, (side * side / 3) as usize, side),
        };
        let far = Site::from(at(rng.choice([-900.0, 5.0]).unwrap(), 700.0));
        let river = Site::polyline([at(-40.0, 2.0), at(3.0, 2.5), at(5.0, 60.0)]);
        let lake = Site::polygon([Rect::new(at(-1.0, -1.0), at(6.5, 6.5)).corners()]);
        sites.extend([far, river, lake].into_iter().filter(|_| rng.u8(..4) == 0));
        for _ in 0..3 {
            sites.push(sites[rng.usize(..sites.len())].clone());
        }
        rng.shuffle(&mut sites);
        let is_contiguity = rng.u8(..6) == 0;
        let barriers = sites.len()
            - if is_contiguity || rng.bool() { 0 } else { rng.usize(..sites.len() / 2) };
        let reach = rng.choice(
            &[0.0, 1.0, 2.5, f64::INFINITY, f64::INFINITY, f64::INFINITY]
                [..if is_contiguity { 3 } else { 6 }],
        );
        Self { sites, barriers, reach: *reach.unwrap(), rule: random_rule(rng), is_contiguity }
    }

    fn skeleton(&self, barriers: usize) -> Skeleton<'static> {
        Skeleton::new(self.rule).max_distance(self.reach).barriers_from(barriers)
    }

    fn whole(&self) -> Vec<Fact> {
        let all = Vec::from_iter(0..self.sites.len());
        if self.is_contiguity {
            return self.facts(
                Contiguity::rook().tolerance(self.reach).compute(&self.sites).unwrap().edges(),
                &all,
            );
        }
        self.facts(self.skeleton(self.barriers).compute(&self.sites).unwrap().edges(), &all)
    }

    /// `given` are positions in the whole set, in order.
    fn step(&self, given: &[usize], tile: &Tile) -> TileEdges {
        let sites = Vec::from_iter(given.iter().map(|&site| self.sites[site].clone()));
        if self.is_contiguity {
            return Contiguity::rook().tolerance(self.reach).compute_tile(&sites, tile).unwrap();
        }
        self.skeleton(given.partition_point(|&site| site < self.barriers))
            .compute_tile(&sites, tile)
            .unwrap()
    }

    /// Also checks that no site of the whole set blocks an exact witness.
    fn facts(&self, edges: &[Edge], given: &[usize]) -> Vec<Fact> {
        let fact = |edge: &Edge| {
            let ends = [given[edge.source()], given[edge.target()]];
            if !self.is_contiguity && !edge.is_contact() && edge.witness().is_exact() {
                let generators = edge
                    .witness()
                    .points()
                    .map(|point| SegmentPoint::at(Segment::from(point), 0.0));
                let thirds = (0..self.sites.len()).filter(|site| !ends.contains(site));
                let mut obstacles = thirds.flat_map(|site| self.sites[site].segments());
                assert!(
                    !obstacles.any(|&obstacle| self.rule.blocks(generators, obstacle)),
                    "{edge:?}"
                );
            }
            (ends[0], ends[1], edge.distance(), edge.is_contact())
        };
        edges.iter().map(fact).collect()
    }

    /// The sites in groups, by the square of this side that each starts in. Barriers have groups of their own.
    fn groups(&self, side: f64) -> Vec<Vec<usize>> {
        let key = |&site: &usize| {
            let start = self.sites[site].segments()[0].start();
            (
                site >= self.barriers,
                [start.x(), start.y()].map(|coordinate| (coordinate / side).floor() as i32),
            )
        };
        let mut order =
            Vec::from_iter((0..self.sites.len()).filter(|&site| !self.sites[site].is_empty()));
        order.sort_by_key(key);
        order.chunk_by(|a, b| key(a) == key(b)).map(Vec::from).collect()
    }

    fn bounds(&self, group: &[usize]) -> Rect {
        group.iter().filter_map(|&site| self.sites[site].bounds()).reduce(Rect::union).unwrap()
    }
}

fn positions(sites: &[usize], given: &[usize]) -> Vec<usize> {
    sites.iter().map(|site| given.binary_search(site).unwrap()).collect()
}

fn pending(found: &TileEdges, given: &[usize]) -> Vec<usize> {
    let mut sites = Vec::from_iter(found.needs().iter().map(|need| given[need.site()]));
    sites.dedup();
    sites
}

fn check(seeds: std::ops::Range<u64>, edges_of: impl Fn(&Job, Vec<usize>, &mut Rng) -> Vec<Fact>) {
    for seed in seeds {
        let rng = &mut Rng::with_seed(seed);
        let job = Job::new(rng);
        let tiles = job
            .groups(rng.choice([2.0, 4.0, 7.0]).unwrap())
            .into_iter()
            .filter(|pair| pair[0] < job.barriers);
        let mut found = Vec::from_iter(tiles.flat_map(|owned| edges_of(&job, owned, rng)));
        found.sort_by_key(|edge| (edge.0, edge.1));
        assert_eq!(found, job.whole(), "seed {seed}");
    }
}

#[test]
fn windows_that_grow_to_their_needs_give_the_whole_graph() {
    check(0..120, |job, mut owned, rng| {
        let (mut window, mut facts) =
            (job.bounds(&owned).grown(f64::from(rng.u8(..4))), Vec::new());
        for _ in 0..20 {
            let is_given =
                |site: &usize| job.sites[*site].bounds().is_some_and(|bounds| bounds.meets(window));
            let given = Vec::from_iter((0..job.sites.len()).filter(is_given));
            let found = job.step(&given, &Tile::new(positions(&owned, &given), window));
            facts.extend(job.facts(found.edges(), &given));
            window = found.needs().iter().map(|need| need.bounds()).fold(window, Rect::union);
            owned = pending(&found, &given);
            if owned.is_empty() {
                return facts;
            }
        }
        panic!("{owned:?} never settle");
    });
}

#[test]
fn fetching_the_needed_regions_gives_the_whole_graph() {
    check(200..320, |job, mut owned, rng| {
        let (mut given, mut facts) = (owned.clone(), Vec::new());
        let mut groups = job.groups(rng.choice([1.0, 2.0]).unwrap());
        while !owned.is_empty() {
            for group in groups.iter_mut() {
                group.retain(|site| !given.contains(site));
            }
            groups.retain(|group| !group.is_empty());
            let region = |group: &Vec<usize>| {
                let region = Unseen::new(job.bounds(group));
                let region = if rng.bool() {
                    region.with_point(job.sites[group[0]].segments()[0].end())
                } else {
                    region
                };
                if group[0] >= job.barriers { region.of_barriers() } else { region }
            };
            let found = job.step(
                &given,
                &Tile::among(positions(&owned, &given), groups.iter().map(region)).seam_only(),
            );
            let interior = job.step(&given, &Tile::among(found.interior().to_vec(), []));
            facts.extend(job.facts(&[found.edges(), interior.edges()].concat(), &given));
            owned = pending(&found, &given);
            given.extend(found.needs().iter().flat_map(|need| &groups[need.region()]));
            given.sort_unstable();
            given.dedup();
        }
        facts
    });
}

#[test]
fn only_the_rim_of_a_window_needs_more() {
    let rng = &mut Rng::with_seed(1);
    let sites = Vec::from_iter((0..1600).map(|position| {
        at(f64::from(position % 40) + rng.f64(), f64::from(position / 40) + rng.f64()).into()
    }));
    let tile = Tile::new(0..1600, Rect::new(at(0.0, 0.0), at(40.0, 40.0))).seam_only();
    let found = Skeleton::new(Rule::gabriel()).compute_tile(&sites, &tile).unwrap();
    let depth = |site: usize| (site % 40).min(39 - site % 40).min(site / 40).min(39 - site / 40);
    // Of the sites, 156 are on the rim, and 1,024 are more than three rows in.
    assert!(pending(&found, &Vec::from_iter(0..1600)).len() < 4 * 156);
    assert!(found.interior().iter().filter(|&&site| depth(site) > 3).count() > 1000);
}

#[test]
fn a_barrier_cannot_be_owned() {
    let (sites, skeleton) =
        (vec![Site::from(at(0.0, 0.0)); 2], Skeleton::new(Rule::gabriel()).barriers_from(1));
    assert_eq!(
        skeleton.compute_tile(&sites, &Tile::among([1], [])).unwrap_err(),
        Error::NoSuchSite(1)
    );
}

#[test]
fn nothing_beyond_a_reach_changes_an_edge() {
    let mut bounded = 0;
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let (mut sites, rule) = (scene(rng, 500, 60), random_rule(rng));
        sites.push(Site::polyline([at(36.5, 30.0), at(36.5, 99.0), at(-50.0, 99.0)]));
        let inner = Rect::new(at(27.0, 27.0), at(33.0, 33.0));
        let points =
            Vec::from_iter(sites.iter().filter_map(|site| Some(site.segments().first()?.start())));
        let reach = Tile::reaches(rule, &[inner], &points)[0];
        if reach.size().max() > 100.0 {
            continue;
        }
        let is_inner =
            |site: usize| sites[site].bounds().is_some_and(|bounds| bounds.union(inner) == inner);
        for edge in beta_skeleton::graph(&sites, rule).unwrap().edges() {
            let outline = rule.outline(edge.witness().points(), 16);
            let is_within = outline.into_iter().all(|vertex| reach.meets(vertex.into()));
            assert!(
                is_within || !is_inner(edge.source()) && !is_inner(edge.target()),
                "seed {seed}"
            );
        }
        bounded += 1;
    }
    assert!(bounded >= 15, "{bounded}");
}
