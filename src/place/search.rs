//! Suggestions for what a visitor has typed so far.

use super::zip::Zip;
use super::{Place, Point, US, gazetteer};
use crate::{Result, apply, output_type};

/// Longer than any place's name with its country.
pub(super) const LONGEST_TEXT: usize = 200;

/// A suggested place. Copy `zip`, `city`, `latitude` and `longitude` into the scenario's `site`.
#[apply(output_type)]
#[derive(Default)]
pub struct PlaceMatch {
    /// Its name for a customer. Typed again, it finds the same place.
    pub label: String,
    /// Its ISO 3166 country code: "US" in the territories too, and empty far from any city.
    pub country: String,
    /// The ISO 4217 code of that country's money, if the country is known.
    pub currency: Option<String>,
    /// Its ZIP code, or for a US town its central one.
    pub zip: Option<String>,
    /// For a city abroad, its label.
    pub city: Option<String>,
    /// For coordinates or a city abroad.
    pub latitude: Option<f64>,
    /// For coordinates or a city abroad.
    pub longitude: Option<f64>,
}

impl PlaceMatch {
    pub(super) fn of_zip(zip: Zip, label: String) -> Self {
        let (zip, currency) = (Some(format!("{:05}", zip.code())), Some("USD".to_owned()));
        Self { label, country: US.to_owned(), currency, zip, ..Self::default() }
    }

    pub(super) fn of_point(point: Point, label: String, country: &str) -> Self {
        #[cfg(feature = "gazetteer")]
        let currency = gazetteer::currency(country);
        #[cfg(not(feature = "gazetteer"))]
        let currency = Some("USD");
        let (latitude, longitude) = (Some(point.latitude_deg), Some(point.longitude_deg));
        let (country, currency) = (country.to_owned(), currency.map(str::to_owned));
        Self { label, country, currency, latitude, longitude, ..Self::default() }
    }
}

/// At most `limit` places for a ZIP code or its first digits, a city with or without its state or country, or
/// coordinates. Exact names come first, then populous places. No match gives an empty list.
///
/// ```
/// let places = sunledger::place::find("2760", 3)?;
/// assert_eq!(places[0].label, "Raleigh, NC 27601");
/// # Ok::<(), sunledger::Error>(())
/// ```
pub fn find(text: &str, limit: usize) -> Result<Vec<PlaceMatch>> {
    let text = text.trim();
    if text.is_empty() || text.len() > LONGEST_TEXT || limit == 0 {
        return Ok(Vec::new());
    }
    if let Some((first, end)) = zip_range(text) {
        let zips = Zip::between(first, end).into_iter().take(limit);
        return Ok(zips.map(|zip| PlaceMatch::of_zip(zip, zip.label())).collect());
    }
    if let Some(point) = coordinates(text) {
        let place = Place::at(point)?;
        return Ok(vec![PlaceMatch::of_point(point, place.label, place.country)]);
    }
    if text.contains(char::is_alphabetic) { gazetteer::suggest(text, limit) } else { Ok(Vec::new()) }
}

/// The five-digit code in a ZIP code or ZIP+4.
pub(super) fn zip_code(text: &str) -> Option<u32> {
    let text: String = text.chars().filter(|letter| !letter.is_whitespace()).collect();
    let (code, rest) = text.split_at_checked(5)?;
    let plus_four = rest.strip_prefix(['-', '–']).unwrap_or(rest);
    (is_digits(code) && is_digits(plus_four) && (plus_four.len() == 4 || rest.is_empty() || rest != plus_four))
        .then(|| code.parse().ok().filter(|_| plus_four.len() <= 4))?
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The ZIP codes that `text` may mean: its own, those that start with its digits, or the one that ends an address.
fn zip_range(text: &str) -> Option<(u32, u32)> {
    if text.len() < 5 && is_digits(text) {
        let count = 10u32.pow(5 - text.len() as u32);
        return text.parse().ok().map(|start: u32| (start * count, (start + 1) * count));
    }
    let after_words = || zip_code(text.rsplit_once(char::is_alphabetic)?.1.trim_start_matches([',', '.']));
    zip_code(text).or_else(after_words).map(|code| (code, code + 1))
}

/// Reads `35.8, -78.6`, `35.8°N 78.6°W` or `35,8; -78,6`.
fn coordinates(text: &str) -> Option<Point> {
    let text = text.to_uppercase().replace('−', "-").replace(['°', '(', ')'], " ");
    let has_decimal_commas = !text.contains('.') && (text.contains(';') || text.matches(',').count() > 1);
    let text = if has_decimal_commas { text.replace(", ", " ").replace(',', ".") } else { text };
    let mut rest = text.as_str();
    let mut degrees = |positive: char, negative: char, limit: f64| {
        rest = rest.trim_start_matches([' ', '\t', ',', ';']);
        let length = rest.find(|letter| !matches!(letter, '0'..='9' | '.' | '-' | '+')).unwrap_or(rest.len());
        let value = crate::table::number(&rest[..length])?;
        rest = rest[length..].trim_start();
        let sign = if rest.starts_with(negative) { -1.0 } else { 1.0 };
        rest = rest.strip_prefix([positive, negative]).unwrap_or(rest);
        (value.abs() <= limit).then_some(sign * value)
    };
    let point = Point::new(degrees('N', 'S', 90.0)?, degrees('E', 'W', 180.0)?);
    rest.trim().is_empty().then_some(point)
}
