//! Turns each sheet of an Excel workbook (xlsx) into tab-separated text, so that one reader serves both.
//! The `calamine` crate does this too, but brings four other formats and their bytes with it.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::io::Cursor;

use super::text::{broken_archive, decode, inflate};
use super::xml::{Node, walk};
use crate::Result;
use crate::calendar::Date;
use crate::text::{MOST_BYTES, too_large};

/// The serial number of 1 January 1970, in Excel's usual count of days.
pub(super) const SERIAL_OF_1970: f64 = 25_569.0;
/// How many days later the count starts in workbooks from old Macs.
const DAYS_TO_1904: f64 = 1462.0;
const MOST_SHEETS: usize = 100;
const MOST_ROWS: usize = 1 << 20;

/// What a cell's format shows.
#[derive(Clone, Copy, PartialEq)]
enum Shown {
    Number,
    Date,
    Time,
}

impl Shown {
    /// ECMA-376, part 1, 18.8.30, lists the built-in formats.
    fn of(id: u32, code: Option<&str>) -> Self {
        let Some(code) = code else {
            return match id {
                14..=17 | 22 | 27..=31 | 34..=36 | 50..=58 => Self::Date,
                18..=21 | 32 | 33 | 45..=47 => Self::Time,
                _ => Self::Number,
            };
        };
        let code = code.replace("&quot;", "\"").to_ascii_lowercase().replace("[h]", "h");
        let unquoted: String = code.split(['"', '[', ']']).step_by(2).collect();
        let letters: String =
            unquoted.split('\\').enumerate().flat_map(|(n, part)| part.chars().skip(n.min(1))).collect();
        match (letters.contains(['y', 'd']) || letters.contains("mmm"), letters.contains('h')) {
            (true, _) => Self::Date,
            (_, true) => Self::Time,
            _ => Self::Number,
        }
    }
}

#[derive(Default)]
struct Workbook {
    strings: Vec<String>,
    styles: Vec<Shown>,
    extra_days: f64,
}

/// The text of each sheet, in which row `n` is line `n`.
pub(super) fn sheets(bytes: &[u8]) -> Result<Vec<String>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken_archive)?;
    let is_sheet = |name: &String| name.starts_with("xl/worksheets/") && name.ends_with(".xml");
    let mut names: Vec<String> =
        archive.file_names().flatten().map(String::from).filter(is_sheet).take(MOST_SHEETS).collect();
    names.sort_by_key(|name| (name.len(), name.clone()));
    let mut room = MOST_BYTES;
    let mut part = |name: &str| -> Result<String> {
        let Ok(file) = archive.by_name(name) else { return Ok(String::new()) };
        let bytes = inflate(file, room)?;
        room -= bytes.len();
        Ok(decode(&bytes).unwrap_or_default().into_owned())
    };
    let mut workbook = Workbook::default();
    for name in ["xl/workbook.xml", "xl/sharedStrings.xml", "xl/styles.xml"] {
        workbook.learn(&part(name)?)?;
    }
    // Shared strings and empty columns can make the text far longer than the XML.
    let mut text_room = MOST_BYTES;
    let text_of = |name: &String| workbook.text(&part(name)?, text_room).inspect(|text| text_room -= text.len());
    names.iter().map(text_of).collect()
}

/// From a reference such as `BC12`, counted from 0.
fn column_of(reference: &str) -> Option<usize> {
    let letters = reference.bytes().take_while(u8::is_ascii_uppercase).take(3);
    letters.fold(0usize, |column, letter| 26 * column + usize::from(letter - b'A') + 1).checked_sub(1)
}

impl Workbook {
    fn learn(&mut self, xml: &str) -> Result<()> {
        let (mut codes, mut string, mut in_cell_styles) = (BTreeMap::new(), String::new(), false);
        walk(xml, &mut |node| {
            match node {
                Node::Open("workbookPr", tag)
                    if tag.attribute("date1904").is_some_and(|on| on == "1" || on == "true") =>
                {
                    self.extra_days = DAYS_TO_1904;
                }
                Node::Open("numFmt", tag) => codes.extend(
                    tag.attribute("numFmtId").zip(tag.attribute("formatCode").map(|code| Shown::of(0, Some(&code)))),
                ),
                Node::Open("cellXfs", _) => in_cell_styles = true,
                Node::Close("cellXfs", _) => in_cell_styles = false,
                Node::Open("xf", tag) if in_cell_styles => {
                    let id = tag.attribute("numFmtId").unwrap_or_default();
                    self.styles.push(codes.get(&id).copied().unwrap_or(Shown::of(id.parse().unwrap_or(0), None)));
                }
                Node::Close("t", text) => string.push_str(text),
                Node::Close("si", _) => self.strings.push(std::mem::take(&mut string)),
                _ => {}
            }
            Ok(())
        })
    }

    fn write_number(&self, out: &mut String, value: &str, shown: Shown) {
        let serial = value.parse::<f64>().ok().filter(|serial| shown != Shown::Number && (0.0..2e5).contains(serial));
        let Some(serial) = serial else { return out.push_str(value) };
        let seconds = (serial * 86_400.0).round() as i64;
        let is_dated = serial > 2.0;
        if is_dated {
            let _ = write!(out, "{} ", Date::of_unix_day(seconds / 86_400 + (self.extra_days - SERIAL_OF_1970) as i64));
        }
        let second = if is_dated { seconds % 86_400 } else { seconds };
        let _ = write!(out, "{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60);
    }

    fn text(&self, xml: &str, most_bytes: usize) -> Result<String> {
        let mut out = String::new();
        let (mut line, mut column, mut next_column) = (0, 0, 0);
        let (mut kind, mut shown) = (None, Shown::Number);
        let plain = |text: &str| text.replace(['\t', '\n', '\r', '"'], " ");
        walk(xml, &mut |node| {
            match node {
                Node::Open("row", tag) => {
                    let number = tag.attribute("r").and_then(|number| number.parse().ok()).unwrap_or(0usize);
                    let number = number.min(MOST_ROWS).max(line + 1);
                    out.extend(std::iter::repeat_n('\n', number - line.max(1)));
                    (line, column, next_column) = (number, 0, 0);
                }
                Node::Open("c", tag) => {
                    let at = tag.attribute("r").and_then(|at| column_of(&at)).unwrap_or(0).max(next_column);
                    out.extend(std::iter::repeat_n('\t', at - column));
                    (column, next_column, kind) = (at, at + 1, tag.attribute("t"));
                    let style = tag.attribute("s").and_then(|style| self.styles.get(style.parse::<usize>().ok()?));
                    shown = style.copied().unwrap_or(Shown::Number);
                }
                Node::Close("v", value) => match kind.as_deref() {
                    Some("s") => {
                        let string = value.trim().parse().ok().and_then(|index: usize| self.strings.get(index));
                        out.push_str(&plain(string.map_or("", |string| string)));
                    }
                    None | Some("n") => self.write_number(&mut out, &plain(value.trim()), shown),
                    Some(_) => out.push_str(&plain(value)),
                },
                Node::Close("t", text) => out.push_str(&plain(text)),
                _ => {}
            }
            if out.len() < most_bytes { Ok(()) } else { Err(too_large()) }
        })?;
        out.push('\n');
        if out.len() <= most_bytes { Ok(out) } else { Err(too_large()) }
    }
}
