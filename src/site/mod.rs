//! The scenario's `site`: a place and its weather.

use crate::calendar::TimeZone;
use crate::input::{Assumptions, Source};
use crate::place::{Place, Point};
use crate::units::figure;
use crate::weather::{Climate, SunPath, Weather};
use crate::{Error, Result, apply, input_type, say};

/// Weather from farther away than this earns a warning.
const FAR_KM: f64 = 100.0;

/// Where the building is: a `zip`, a `city`, coordinates or a `weather` file.
#[apply(input_type)]
#[derive(Default)]
pub struct SiteInput {
    /// A US ZIP code, such as "27601" or "27601-1234".
    pub zip: Option<String>,
    /// A city, such as "Raleigh, NC" or "Paris, France". Beside coordinates, it is only their label.
    pub city: Option<String>,
    /// Degrees north of the equator; south is negative.
    pub latitude: Option<f64>,
    /// Degrees east of Greenwich; west is negative.
    pub longitude: Option<f64>,
    /// An IANA name, such as "America/Denver". "Etc/GMT+5" is five hours behind UTC with no daylight saving.
    pub time_zone: Option<String>,
    /// What `readWeather` gave. It replaces the built-in typical year, and gives the place if nothing else does.
    pub weather: Option<Weather>,
}

/// A place and its weather.
#[derive(Debug, Clone, PartialEq)]
pub struct Site {
    /// Where it is.
    pub place: Place,
    /// Its year of weather.
    pub weather: Weather,
    /// Each month's usual snowfall from January, in the United States.
    pub snowfall_cm: Option<[f64; 12]>,
}

/// Finds the place, and makes its typical year unless weather is given.
pub fn resolve(input: &SiteInput, assumptions: &mut Assumptions) -> Result<Site> {
    Ok(resolve_with_sun(input, assumptions)?.0)
}

/// The same, with the sun's path if a typical year was made from it.
pub(crate) fn resolve_with_sun(input: &SiteInput, assumptions: &mut Assumptions) -> Result<(Site, Option<SunPath>)> {
    if let Some(weather) = &input.weather {
        crate::seldom();
        weather.check("site.weather")?;
    }
    let mut place = locate(input, assumptions)?;
    let local_offset_minutes = place.time_zone.offset_minutes();
    match &input.time_zone {
        Some(name) => place.time_zone = TimeZone::named(name)?,
        None => {
            let (name, source) =
                (place.time_zone.name(), Source::new(say!("That of the nearest ZIP code or city"), "2026"));
            assumptions.chose("site.timeZone", &say!("Time zone"), name, name, source);
        }
    }
    let Some(weather) = &input.weather else {
        let climate = Climate::at(&place, input.latitude.is_some())?;
        describe(&climate, assumptions);
        let (weather, sun) = climate.typical_year_and_sun(local_offset_minutes);
        return Ok((Site { weather, place, snowfall_cm: climate.snowfall_cm }, Some(sun)));
    };
    let km = place.point().km_to(weather.point());
    if km > FAR_KM {
        let caution = say!("The weather file is for a place {km} km from this site.", km = figure(km.round()));
        assumptions.add_caution("distantWeatherFile", caution);
    }
    let climate = place.state.and_then(|_| Climate::at(&place, input.latitude.is_some()).ok());
    let snowfall_cm = climate.and_then(|climate| climate.snowfall_cm);
    Ok((Site { place, weather: weather.clone(), snowfall_cm }, None))
}

fn locate(input: &SiteInput, assumptions: &mut Assumptions) -> Result<Place> {
    let point = match (input.latitude, input.longitude) {
        (None, None) => None,
        (latitude, longitude) => Some(Point::new(
            assumptions.number("site.latitude", latitude)?,
            assumptions.number("site.longitude", longitude)?,
        )),
    };
    let named = |point: Point, name: &Option<String>| {
        let place = Place::at(point)?;
        let name = name.as_deref().map(str::trim).filter(|name| !name.is_empty());
        Ok(Place { label: name.map_or(place.label, |name| name.chars().take(100).collect()), ..place })
    };
    match (&input.zip, &input.city, point, &input.weather) {
        (Some(zip), None, None, _) => Place::of_zip(zip),
        (Some(_), ..) => {
            Err(Error::invalid("site.zip", say!("Give a ZIP code, a city or coordinates, but only one of them.")))
        }
        (None, name, Some(point), _) => named(point, name),
        (None, Some(city), None, _) => {
            let (place, is_ambiguous) = Place::of_city(city)?;
            if is_ambiguous {
                let note = say!("Several places have that name. This estimate is for {place}.", place = place.label);
                assumptions.add_note("ambiguousPlace", note);
            }
            Ok(place)
        }
        (None, None, None, Some(weather)) => named(weather.point(), &weather.name),
        (None, None, None, None) => Err(Error::missing("site", say!("A ZIP code, a city or coordinates are needed."))),
    }
}

fn describe(climate: &Climate, assumptions: &mut Assumptions) {
    let (text, source) = match climate.station_km {
        Some(km) => {
            if km > FAR_KM {
                let km = figure(km.round());
                let note = say!("The nearest weather station is {km} km away, so your sunshine may differ.", km);
                assumptions.add_note("distantWeatherStation", note);
            }
            (say!("A typical year from the nearest weather stations"), Source::new("NREL TMY3", "2008"))
        }
        None => {
            let note = say!(
                "The weather here comes from satellite averages, so solar output may be off by 10%, and by more on islands and in mountains. A weather file for the site would be closer."
            );
            assumptions.add_note("satelliteWeather", note);
            (say!("A typical year from satellite averages"), Source::new("NASA SSE 6, NOAA NCEP Reanalysis 2", "2020"))
        }
    };
    assumptions.chose("site.weather", &say!("Weather"), "typical", text, source);
}
