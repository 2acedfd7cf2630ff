//! Dates and times, checked against the calendar and shown as RFC 3339 has them.

use std::fmt::{self, Display, Formatter};
use std::ops::RangeInclusive;

#[derive(Clone, Copy)]
pub struct Date {
    year: u16,
    month: u16,
    day: u16,
}

#[derive(Clone, Copy)]
pub struct Time<'a> {
    hour: u16,
    minute: u16,
    second: u16,
    /// With its point, or empty. It is text so that no digit is lost.
    fraction: &'a str,
}

#[derive(Clone, Copy)]
pub enum Offset {
    Utc,
    Local { sign: char, hours: u16, minutes: u16 },
}

fn within(what: &str, value: u16, range: RangeInclusive<u16>) -> Result<u16, String> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(format!("the {what} must be from {:02} to {}, not {value:02}", range.start(), range.end()))
}

impl Date {
    pub fn new(year: u16, month: u16, day: u16) -> Result<Self, String> {
        let is_leap: bool = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let days: u16 = match within("month", month, 1..=12)? {
            2 => 28 + u16::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        Ok(Self { year, month, day: within("day", day, 1..=days)? })
    }
}

impl<'a> Time<'a> {
    pub fn new(hour: u16, minute: u16, second: u16, fraction: &'a str) -> Result<Self, String> {
        Ok(Self {
            hour: within("hour", hour, 0..=23)?,
            minute: within("minute", minute, 0..=59)?,
            // 60 is a leap second.
            second: within("second", second, 0..=60)?,
            fraction,
        })
    }
}

impl Offset {
    pub fn new(sign: char, hours: u16, minutes: u16) -> Result<Self, String> {
        Ok(Self::Local {
            sign,
            hours: within("offset's hours", hours, 0..=23)?,
            minutes: within("offset's minutes", minutes, 0..=59)?,
        })
    }
}

impl Display for Date {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

impl Display for Time<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{:02}:{:02}:{:02}{}", self.hour, self.minute, self.second, self.fraction)
    }
}

impl Display for Offset {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Utc => f.write_str("Z"),
            Self::Local { sign, hours, minutes } => write!(f, "{sign}{hours:02}:{minutes:02}"),
        }
    }
}
