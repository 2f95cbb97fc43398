//! `beta-skeleton explain`.

use std::io::{self, Write};

use anyhow::{Context, Result};
use beta_skeleton::{Explanation, FreeSpace, Pair, Point, Region, Rule, Truth, Witness};
use seg_io::{Layer, PairFigure};

use crate::args::{ExplainArgs, usage};
use crate::destination::Product;
use crate::job::Job;

/// How closely curves in the parameter square are drawn.
const TOLERANCE: f64 = 0.0005;

pub(crate) fn run(args: &ExplainArgs) -> Result<()> {
    let rule = args.rule.rule()?;
    let job = Job::start(&args.common, ExplainArgs::suits)?;
    let (layer, input) = (&job.layer, args.common.input.display());
    let [a, b] = [&args.a, &args.b]
        .map(|id| layer.position(id).with_context(|| format!("{input}: there is no site {id}")));
    let (a, b) = (a?, b?);
    if a == b {
        return Err(usage(&format!("site {} is named twice", args.a)).into());
    }
    let (sites, pair) =
        ([a.min(b), a.max(b)], Pair::new(layer.sites(), rule, a, b)?.engine(args.rule.engine()));
    let explanation = pair.explain()?;
    job.bar.clear();
    let too_far = args.rule.family.max_distance.filter(
        |&limit| matches!(explanation, Explanation::Joined(edge) if edge.distance() > limit),
    );
    let verdict = if matches!(explanation, Explanation::Joined(_)) && too_far.is_none() {
        "joined"
    } else {
        "not joined"
    };
    let title = format!(
        "Sites {} and {} are {verdict} ({rule}).",
        name(layer, sites[0]),
        name(layer, sites[1])
    );
    let mut words = format!("{title}\n{}", reason(layer, sites, &explanation));
    words.extend(too_far.map(|limit| {
        format!("\nBut --max-distance keeps only sites that are at most {limit:?} apart.")
    }));
    if job.chosen_format().is_some() {
        let figure = figure(&job.layer, &pair, rule, sites, &explanation, title)?;
        job.finish(Product::Figure(&figure), verdict)?;
        if !job.writes_file() {
            args.common.say(&words);
            return Ok(());
        }
    }
    Ok(writeln!(io::stdout(), "{words}")?)
}

/// An id, with nothing in it that a terminal would act on.
fn name(layer: &Layer, site: usize) -> String {
    layer.id(site).replace(char::is_control, " ")
}

fn reason(layer: &Layer, sites: [usize; 2], explanation: &Explanation) -> String {
    let [a, b] = sites.map(|site| name(layer, site));
    let place = |point: Point| {
        format!("({:?}, {:?})", layer.to_input(point).x(), layer.to_input(point).y())
    };
    match explanation {
        Explanation::Joined(edge) => {
            let [first, second] = edge.witness().points().map(place);
            let rounding = if edge.witness().is_exact() {
                ""
            } else {
                "\nThat is the rounding of an exact witness."
            };
            if edge.is_contact() {
                return format!("They share the point {first}.{rounding}");
            }
            let apart = edge.distance();
            format!(
                "They are {apart:?} apart. No other site reaches into the neighbourhood of {first} on site {a} and {second} on site {b}.{rounding}"
            )
        }
        Explanation::Blocked { blockers, .. } => {
            match &blockers.iter().map(|&site| name(layer, site)).collect::<Vec<_>>()[..] {
                [others @ .., last] if !others.is_empty() => {
                    format!(
                        "Sites {} and {last} together block every neighbourhood between them, and each is needed.",
                        others.join(", ")
                    )
                }
                only => format!("Site {} blocks every neighbourhood between them.", only.concat()),
            }
        }
        _ => "One of them has no geometry.".to_owned(),
    }
}

fn figure<'a>(
    layer: &'a Layer,
    pair: &Pair<'_>,
    rule: Rule,
    sites: [usize; 2],
    explanation: &Explanation,
    title: String,
) -> Result<PairFigure<'a>> {
    let (witness, blockers): (Witness, _) = match explanation {
        Explanation::Joined(edge) => (edge.witness(), None),
        Explanation::Blocked { blockers, closest, .. } => (*closest, Some(blockers.clone())),
        _ => anyhow::bail!("{title} One of them has no geometry, so there is nothing to draw"),
    };
    let points = witness.points();
    let mut figure = PairFigure::new(layer, title, sites, points, rule.outline(points, 120));
    let [Some(first), Some(second)] = witness.generators().map(|own| own.segment().zip(own.t()))
    else {
        return Ok(figure);
    };
    if matches!(explanation, Explanation::Joined(edge) if edge.is_contact()) {
        return Ok(figure);
    }
    let segments =
        [layer.sites()[sites[0]].segments()[first.0], layer.sites()[sites[1]].segments()[second.0]];
    figure = figure.with_square(segments, [first.1, second.1]);

    let free = pair.free_region([first.0, second.0])?;
    if blockers.is_none() {
        for outline in free.components().iter().map(|component| component.outline(TOLERANCE)) {
            let curves =
                outline.curves().iter().cloned().chain(outline.point().map(|point| vec![point; 2]));
            figure = curves.fold(figure, PairFigure::with_free_curve);
        }
    }
    let rings = |region: &Region| {
        let inside = FreeSpace::new(&[region.clone().negated()]);
        inside
            .components()
            .iter()
            .flat_map(|component| component.outline(TOLERANCE).rings().to_vec())
            .collect()
    };
    let blockers = blockers.unwrap_or_else(|| free.blockers()).into_iter();
    Ok(blockers.fold(figure, |figure, site| {
        figure.with_blocker(site, free.blocked_by(site).map(rings).collect())
    }))
}
