//! `beta-skeleton explain`.

use std::io::{self, Write};

use anyhow::{Context, Result};
use beta_skeleton::{Error, Explanation, FreeSpace, Pair, Point, Region, Rule, Truth, Witness};
use seg_io::{Format, Layer, PairFigure};

use crate::args::{ExplainArgs, usage};
use crate::job::Job;

/// How closely curves in the parameter square are drawn.
const TOLERANCE: f64 = 0.0005;

pub(crate) fn run(args: &ExplainArgs) -> Result<()> {
    let rule = args.rule.rule()?;
    let job = Job::start(&args.common)?;
    if job.chosen_format().is_some_and(|format| format != Format::Svg) {
        return Err(usage("explain draws only SVG").into());
    }
    let pair = match Pair::new(job.layer.sites(), rule, args.a, args.b) {
        Err(error @ Error::SameSite(_)) => return Err(usage(&error.to_string()).into()),
        pair => pair
            .with_context(|| args.common.input.display().to_string())?
            .engine(args.rule.engine()),
    };
    let (sites, explanation) = ([args.a.min(args.b), args.a.max(args.b)], pair.explain()?);
    job.bar.clear();
    let verdict =
        if matches!(explanation, Explanation::Joined(_)) { "joined" } else { "not joined" };
    let title = format!("Sites {} and {} are {verdict} ({rule}).", sites[0], sites[1]);
    let words = format!("{title}\n{}", reason(sites, &explanation));
    if job.chosen_format().is_some() {
        let figure = figure(&job.layer, &pair, rule, sites, &explanation, title)?;
        job.finish(|out, _| figure.write(out), verdict)?;
        if !job.writes_file() {
            args.common.say(&words);
            return Ok(());
        }
    }
    Ok(writeln!(io::stdout(), "{words}")?)
}

fn reason([a, b]: [usize; 2], explanation: &Explanation) -> String {
    let place = |point: Point| format!("({:?}, {:?})", point.x(), point.y());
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
            match &blockers.iter().map(usize::to_string).collect::<Vec<_>>()[..] {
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
