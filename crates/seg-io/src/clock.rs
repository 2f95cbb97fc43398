//! What the times of a layer of tracks count, and how dates are read and written.

use chrono::format::{Item, Parsed, StrftimeItems, parse_and_remainder};
use chrono::{DateTime, Datelike, NaiveDateTime, NaiveTime, Timelike};

const MICROSECONDS: u32 = 1_000_000;
const NANOSECONDS: u32 = 1_000_000_000;

/// The forms of a date that begin with its year.
const YEAR_FIRST: [&str; 3] = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d"];

/// The forms of a date that end with its year: with the day first, and with the month first.
const YEAR_LAST: [[&str; 3]; 2] =
    [["%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y"], ["%m/%d/%Y", "%m.%d.%Y", "%m-%d-%Y"]];

/// The forms of a time of day.
const TIMES_OF_DAY: [&str; 6] =
    ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S%.f %p", "%I:%M %p", "%H%M%S%.f", "%H%M"];

/// A date of no stated format must be this late, so that `20/03/21` is not taken for one in the year 21.
const FIRST_YEAR: i32 = 1000;

/// What the times of a layer of [tracks](crate::Reader::time) count.
///
/// ```
/// use seg_io::Reader;
///
/// let table = "ship,seen,x,y\nA,20/03/2021 00:22,0,0\nA,20/03/2021 00:23,5,0\n";
/// let layer = Reader::new().id("ship").time("seen").read_bytes("ships.csv", table.as_bytes())?;
/// let (clock, (last, _)) = (layer.clock().unwrap(), layer.fixes(0).last().unwrap());
/// assert_eq!(last, clock.duration(60.0));
/// assert_eq!(clock.text(last), "2021-03-20T00:23:00.000000");
/// # Ok::<(), seg_io::ReadError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Clock {
    /// The times are the input's own numbers.
    Numbers,
    /// The input has dates, and the times are ticks since an origin.
    #[non_exhaustive]
    Dates {
        /// The start of the earliest second, in seconds since 1970.
        origin: i64,
        /// A million, or a billion if any date is finer than a microsecond.
        ticks_a_second: u32,
        /// Whether the dates have zones. They are then in UTC.
        has_zone: bool,
    },
}

impl Clock {
    /// The clock for some dates, which all have a zone or all lack one.
    pub(crate) fn of_dates(dates: &[Date]) -> Self {
        let is_fine =
            |date: &Date| !date.time.nanosecond().is_multiple_of(NANOSECONDS / MICROSECONDS);
        Self::Dates {
            origin: dates.iter().map(|date| date.time.and_utc().timestamp()).min().unwrap_or(0),
            ticks_a_second: if dates.iter().any(is_fine) { NANOSECONDS } else { MICROSECONDS },
            has_zone: dates.iter().any(|date| date.has_zone),
        }
    }

    /// The time for a date, and whether that is exact. `None` if the date is not of this clock's kind.
    pub(crate) fn time_of(self, date: Date) -> Option<(f64, bool)> {
        let Self::Dates { origin, ticks_a_second, has_zone } = self else { return None };
        let seconds = i128::from(date.time.and_utc().timestamp() - origin);
        let nanoseconds = seconds * i128::from(NANOSECONDS) + i128::from(date.time.nanosecond());
        let tick = i128::from(NANOSECONDS / ticks_a_second);
        let time = (nanoseconds / tick) as f64 + (nanoseconds % tick) as f64 / tick as f64;
        (date.has_zone == has_zone).then_some((time, time as i128 * tick == nanoseconds))
    }

    /// The time that a text stands for: a number, or a date in ISO 8601 that has a zone just if the input's have.
    pub fn parse(self, text: &str) -> Option<f64> {
        match self {
            Self::Numbers => text.trim().parse().ok(),
            Self::Dates { .. } => {
                Some(self.time_of(DateParser::usual(DayAndMonth::DayFirst).year_first(text)?)?.0)
            }
        }
    }

    /// A length of time that the user has given: in seconds for dates, and otherwise in the input's own unit.
    pub fn duration(self, given: f64) -> f64 {
        match self {
            Self::Numbers => given,
            // To whole nanoseconds, so that 0.29 s is 290,000 microseconds and not a rounding less.
            Self::Dates { ticks_a_second, .. } => {
                (given * f64::from(NANOSECONDS)).round() / f64::from(NANOSECONDS / ticks_a_second)
            }
        }
    }

    /// A time as text: a number, or a date in ISO 8601 to the nearest microsecond.
    pub fn text(self, time: f64) -> String {
        let Self::Dates { origin, ticks_a_second, has_zone } = self else {
            return time.to_string();
        };
        let since_origin =
            (time / f64::from(ticks_a_second / MICROSECONDS)).round_ties_even() as i64;
        let microseconds = origin.saturating_mul(MICROSECONDS.into()).saturating_add(since_origin);
        let Some(date) = DateTime::from_timestamp_micros(microseconds) else {
            return String::new();
        };
        format!(
            "{:?}T{:02}:{:02}:{:02}.{:06}{}",
            date.date_naive(),
            date.hour(),
            date.minute(),
            date.second(),
            date.timestamp_subsec_micros(),
            if has_zone { "Z" } else { "" }
        )
    }
}

/// A date with a time of day. It is in UTC if it has a zone.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Date {
    time: NaiveDateTime,
    pub(crate) has_zone: bool,
}

/// How a date that ends with its year is read.
#[derive(Clone, Copy)]
pub(crate) enum DayAndMonth {
    DayFirst,
    MonthFirst,
}

type Form<'a> = Vec<Item<'a>>;

/// Reads dates as people write them, or in one format of the user's.
pub(crate) enum DateParser<'a> {
    Usual {
        year_first: Vec<Form<'a>>,
        year_last: Vec<Form<'a>>,
        times: Vec<Form<'a>>,
        offset: Form<'a>,
    },
    Stated(Form<'a>),
}

impl<'a> DateParser<'a> {
    pub(crate) fn usual(order: DayAndMonth) -> Self {
        let forms = |formats: &[&'static str]| {
            formats.iter().map(|format| StrftimeItems::new(format).collect()).collect()
        };
        Self::Usual {
            year_first: forms(&YEAR_FIRST),
            year_last: forms(&YEAR_LAST[order as usize]),
            times: forms(&TIMES_OF_DAY),
            offset: StrftimeItems::new("%#z").collect(),
        }
    }

    /// The parser for a format of `strftime`, unless that has a mistake. A fraction after a point may be written as
    /// `.%f`, as in Python.
    pub(crate) fn stated(format: &'a str) -> Option<Self> {
        let mut form = Vec::new();
        for (position, part) in format.split(".%f").enumerate() {
            if position > 0 {
                form.extend(StrftimeItems::new("%.f"));
            }
            form.extend(StrftimeItems::new(part));
        }
        (!form.contains(&Item::Error)).then_some(Self::Stated(form))
    }

    pub(crate) fn parse(&self, text: &str) -> Option<Date> {
        match self {
            Self::Usual { year_last, .. } => {
                self.year_first(text).or_else(|| self.in_any_form(year_last, text))
            }
            Self::Stated(form) => {
                let mut parsed = Parsed::new();
                let rest = parse_and_remainder(&mut parsed, text.trim(), form.iter()).ok()?;
                if rest.is_empty() { date_of(parsed) } else { None }
            }
        }
    }

    fn year_first(&self, text: &str) -> Option<Date> {
        let Self::Usual { year_first, .. } = self else { return None };
        self.in_any_form(year_first, text)
    }

    /// Reads a day in one of some forms, and then any time of day and any zone.
    fn in_any_form(&self, days: &[Form<'_>], text: &str) -> Option<Date> {
        let Self::Usual { times, offset, .. } = self else { return None };
        let (day, rest) = days.iter().find_map(|form| {
            let (day, rest) = continued(&Parsed::new(), text.trim(), form)?;
            (day.to_naive_date().ok()?.year() >= FIRST_YEAR).then_some((day, rest))
        })?;
        if rest.is_empty() {
            return date_of(day);
        }
        let rest = rest.strip_prefix(['T', 't', ' ', ','])?.trim_start();
        // ISO 8601 allows a comma before the fraction.
        let with_point = rest.contains(',').then(|| rest.replacen(',', ".", 1));
        times.iter().find_map(|form| {
            let (mut time, zone) = continued(&day, with_point.as_deref().unwrap_or(rest), form)?;
            match zone.trim_start() {
                "" => {}
                "Z" | "z" | "UTC" | "GMT" => time.set_offset(0).ok()?,
                zone => {
                    (time, _) =
                        continued(&time, zone, offset).filter(|(_, rest)| rest.is_empty())?
                }
            }
            date_of(time)
        })
    }
}

/// What has been parsed once the start of a text is added, and the rest of that text.
fn continued<'t>(earlier: &Parsed, text: &'t str, form: &Form<'_>) -> Option<(Parsed, &'t str)> {
    let mut parsed = earlier.clone();
    let rest = parse_and_remainder(&mut parsed, text, form.iter()).ok()?;
    Some((parsed, rest))
}

/// The date that some parts make. Without a time of day it is midnight, and without minutes it is on the hour.
fn date_of(mut parsed: Parsed) -> Option<Date> {
    if let Some(seconds) = parsed.timestamp() {
        let time = DateTime::from_timestamp(seconds, parsed.nanosecond().unwrap_or(0))?.naive_utc();
        return Some(Date { time, has_zone: true });
    }
    let has_hour = parsed.hour_mod_12().is_some();
    if has_hour && parsed.minute().is_none() {
        parsed.set_minute(0).ok()?;
    }
    let time_of_day = if has_hour || parsed.minute().is_some() {
        parsed.to_naive_time().ok()?
    } else {
        NaiveTime::MIN
    };
    let local = parsed.to_naive_date().ok()?.and_time(time_of_day);
    Some(match parsed.offset() {
        Some(_) => {
            Date { time: local.checked_sub_offset(parsed.to_fixed_offset().ok()?)?, has_zone: true }
        }
        None => Date { time: local, has_zone: false },
    })
}
