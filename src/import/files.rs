//! Takes the files that a customer drops, works out what they hold, and gives the piece of a scenario.

use super::meter::{Contents, Preview};
use super::options::{Outcome, Stop};
use super::text::{decode, is_workbook, unpack, unsupported};
use super::{FileKind, Question, ReadOptions, looks_like_pvwatts, looks_like_weather, workbook};
use crate::calendar::Series;
use crate::load::UsageInput;
use crate::solar::SolarInput;
use crate::tariff::Plan;
use crate::text::{MOST_BYTES, too_large};
use crate::units::{Unit, significant};
use crate::weather::Weather;
use crate::{Error, ErrorCode, Result, apply, output_type};

/// An array's DC rating over the most AC power that it gives, as for PVWatts' default system.
const SIZE_OVER_PEAK: f64 = 1.2;

/// What `readUsage` gives.
#[apply(output_type)]
pub struct UsageFile {
    /// For the scenario's `usage`.
    pub usage: UsageInput,
    /// All the energy from the grid in the file, as read, before any gap is filled.
    pub import_kwh: f64,
    /// Likewise, the energy sent to the grid.
    pub export_kwh: f64,
    /// What was assumed or left out.
    pub notes: Vec<String>,
    /// The readings that are used, to check by eye.
    pub preview: Preview,
}

/// What `readFiles` gives: either `questions` with `firstRows`, or a `kind` with the one piece that goes with it.
#[apply(output_type)]
#[derive(Default)]
pub struct Imported {
    /// What the files hold. None while there are questions.
    pub kind: Option<FileKind>,
    /// For the scenario's `usage`.
    pub usage: Option<UsageInput>,
    /// With `usage`: all the energy from the grid, as read.
    pub import_kwh: Option<f64>,
    /// With `usage`: all the energy sent to the grid, as read.
    pub export_kwh: Option<f64>,
    /// For `site.weather`.
    pub weather: Option<Weather>,
    /// For `solar`.
    pub solar: Option<SolarInput>,
    /// For `tariff.plan`.
    pub plan: Option<Plan>,
    /// For `tariff.pricePerKwh`, `exports.pricePerKwh` or the grid-value study.
    pub price_per_kwh: Option<Series>,
    /// In kW, for the grid-value study.
    pub system_load: Option<Series>,
    /// What was assumed or left out.
    pub notes: Vec<String>,
    /// The values, to check by eye. A plan has none.
    pub preview: Option<Preview>,
    /// What the files leave open. Read them again with the answers added to the options; more may then follow.
    pub questions: Vec<Question>,
    /// With questions: the headings and first rows of the times and values.
    pub first_rows: Vec<Vec<String>>,
}

/// Reads electricity use from Green Button XML, CSV, NEM12, xlsx, pasted text, or a zip archive of them.
/// A file that can be read in more than one way is refused, with the option that would settle it as the field.
pub fn read_usage(bytes: &[u8], options: &ReadOptions) -> Result<UsageFile> {
    if options.kind.is_some_and(|kind| kind != FileKind::Usage) {
        return Err(Error::invalid("kind", "Only electricity use can be read here."));
    }
    let imported = read(&[bytes], options, Some(FileKind::Usage), &mut Vec::new())?;
    let (usage, preview) = imported.usage.zip(imported.preview).ok_or_else(nothing)?;
    let [import_kwh, export_kwh] = [imported.import_kwh, imported.export_kwh].map(Option::unwrap_or_default);
    Ok(UsageFile { usage, import_kwh, export_kwh, notes: imported.notes, preview })
}

/// Reads files of any kind that the engine knows. Several files of readings are joined into one year.
pub fn read_files(files: &[&[u8]], options: &ReadOptions) -> Result<Imported> {
    let mut first_rows = Vec::new();
    match read(files, options, None, &mut first_rows) {
        Ok(imported) => Ok(imported),
        Err(Stop::Ask(question)) => Ok(Imported { questions: vec![question], first_rows, ..Imported::default() }),
        Err(Stop::Refuse(error)) => Err(error),
    }
}

fn nothing() -> Error {
    unsupported("There is nothing here to read.")
}

/// Calls `visit` with the text of each file, of each file in an archive, and of each sheet in a workbook.
fn for_each_text(files: &[&[u8]], visit: &mut dyn FnMut(Result<&str>) -> Outcome<()>) -> Outcome<()> {
    let mut room = MOST_BYTES;
    let mut spend = |bytes: usize| room.checked_sub(bytes).map(|left| room = left).ok_or_else(too_large);
    for bytes in files {
        for file in unpack(bytes)? {
            if is_workbook(&file) {
                for sheet in workbook::sheets(&file)? {
                    spend(sheet.len().max(file.len() / 100))?;
                    if !sheet.trim().is_empty() {
                        visit(Ok(&sheet))?;
                    }
                }
            } else {
                spend(file.len())?;
                visit(decode(&file).as_deref().map_err(Clone::clone))?;
            }
        }
    }
    Ok(())
}

/// Reads a file that stands alone, if this is one.
fn whole_file(text: &str, options: &ReadOptions, expected: Option<FileKind>) -> Option<Result<Imported>> {
    let is_json = text.trim_start().strip_prefix('[').unwrap_or(text).trim_start().starts_with('{');
    let kind = match options.kind {
        Some(kind @ (FileKind::Weather | FileKind::Tariff)) => kind,
        _ if looks_like_pvwatts(text) => FileKind::Production,
        None if looks_like_weather(text) => FileKind::Weather,
        _ if is_json => FileKind::Tariff,
        _ => return None,
    };
    let wrong = |message| Err(Error::new(ErrorCode::WrongKindOfFile, message));
    let (base, bytes) = (Imported { kind: Some(kind), ..Imported::default() }, text.as_bytes());
    Some(match (kind, expected) {
        (FileKind::Production, Some(_)) => {
            wrong("This file holds what solar panels would produce, and not electricity use.")
        }
        (FileKind::Weather, Some(_)) => wrong("This file holds weather, and not electricity use."),
        (_, Some(_)) => {
            wrong("This is a JSON file, such as a rate plan. Download your use as Green Button XML or CSV.")
        }
        (FileKind::Production, _) => super::read_pvwatts(bytes).map(|file| Imported {
            solar: Some(file.solar),
            notes: file.notes,
            preview: Some(file.preview.into()),
            ..base
        }),
        (FileKind::Weather, _) => super::read_weather(bytes).map(|file| Imported {
            weather: Some(file.weather),
            notes: file.notes,
            preview: Some(file.preview.into()),
            ..base
        }),
        _ => super::read_tariff(bytes).map(|file| Imported { plan: Some(file.plan), notes: file.notes, ..base }),
    })
}

fn read(
    files: &[&[u8]],
    options: &ReadOptions,
    expected: Option<FileKind>,
    first_rows: &mut Vec<Vec<String>>,
) -> Outcome<Imported> {
    let (mut timed, mut whole, mut passed_over, mut count) = (Vec::new(), None, Vec::new(), 0);
    for_each_text(files, &mut |text| {
        count += 1;
        let outcome = text.map_err(Stop::from).and_then(|text| match whole_file(text, options, expected) {
            Some(imported) => {
                whole.get_or_insert(imported?);
                Ok(())
            }
            None => Contents::read(text, options, expected, first_rows).map(|contents| timed.push(contents)),
        });
        // An archive often holds a gas file, a style sheet or a page of notes as well. Damage is never passed over.
        match outcome {
            Err(Stop::Refuse(error))
                if !matches!(error.code, ErrorCode::WrongKindOfFile | ErrorCode::UnsupportedFile) =>
            {
                Err(error.into())
            }
            Err(stop) => {
                passed_over.push((stop, std::mem::take(first_rows)));
                Ok(())
            }
            Ok(()) => Ok(()),
        }
    })?;
    let kind = timed.iter().map(|contents: &Contents| contents.kind).min_by_key(|&kind| kind as u8);
    timed.retain(|contents| Some(contents.kind) == kind);
    let used = timed.len().max(1);
    // A question about the step is about a few stray numbers, such as a summary sheet, if any other file was read.
    let is_pressing = |stop: &Stop| matches!(stop, Stop::Ask(question) if question.field != "stepMinutes");
    let weight = |stop: &Stop| match stop {
        Stop::Ask(_) => 1 + 2 * u8::from(is_pressing(stop)),
        Stop::Refuse(error) => 2 * u8::from(error.code == ErrorCode::WrongKindOfFile),
    };
    let worst = passed_over.into_iter().rev().max_by_key(|(stop, _)| weight(stop));
    let is_empty = timed.is_empty() && whole.is_none();
    if let Some((stop, rows)) = worst.filter(|(stop, _)| is_empty || is_pressing(stop)) {
        *first_rows = rows;
        return Err(stop);
    }
    let mut imported = match Contents::join(timed) {
        Some(contents) => assemble(contents, options)?,
        None => whole.ok_or_else(nothing)?,
    };
    if used < count {
        imported
            .notes
            .push(format!("Files or sheets that hold something else are left out: {} of {count}.", count - used));
    }
    let mut seen = std::collections::BTreeSet::new();
    imported.notes.retain(|note| seen.insert(note.clone()));
    Ok(imported)
}

fn assemble(mut contents: Contents, options: &ReadOptions) -> Outcome<Imported> {
    let mut imported = Imported { kind: Some(contents.kind), ..Imported::default() };
    if contents.kind == FileKind::Usage {
        let (import_kwh, export_kwh) = contents.totals_kwh();
        let (usage, preview) = contents.usage(options)?;
        (imported.import_kwh, imported.export_kwh) = (Some(import_kwh), Some(export_kwh));
        return Ok(Imported { usage: Some(usage), preview: Some(preview), notes: contents.notes, ..imported });
    }
    let (mut series, preview) = contents.series(options)?;
    match contents.kind {
        FileKind::Prices => imported.price_per_kwh = Some(series),
        FileKind::SystemLoad => imported.system_load = Some(series),
        _ => {
            // An inverter draws a little at night.
            series.values.iter_mut().for_each(|kw| *kw = kw.max(0.0));
            let size_kw = significant(SIZE_OVER_PEAK * preview.peak_kw.unwrap_or(0.0), 2);
            if size_kw <= 0.0 {
                return Err(Error::new(ErrorCode::WrongKindOfFile, "Every reading in this file is zero.").into());
            }
            let size = Unit::Kw.show(size_kw, "");
            contents.notes.push(format!(
                "The file does not give the system's size. Its peak suggests {size}; correct that if you know it."
            ));
            imported.solar = Some(SolarInput { size_kw: Some(size_kw), kw: Some(series), ..SolarInput::default() });
        }
    }
    Ok(Imported { preview: Some(preview), notes: contents.notes, ..imported })
}
