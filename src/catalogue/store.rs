//! The packed catalogue: blocks of `name length`, a line break and that many bytes. An area's block holds its tables'.

use std::sync::{LazyLock, OnceLock};

use crate::Result;
use crate::place::shelf::{IS_WHOLE, Shelf, not_loaded};

const BUILT_IN: &str = include_str!(concat!(env!("OUT_DIR"), "/catalogue.txt"));

static PARTS: Shelf<&str> = Shelf::new();
static OWNERS: OnceLock<&str> = OnceLock::new();

#[derive(Clone, Copy)]
struct Block {
    name: &'static str,
    body: &'static str,
}

fn blocks(mut text: &'static str) -> impl Iterator<Item = Block> {
    std::iter::from_fn(move || {
        let (header, rest) = text.split_once('\n')?;
        let (name, length) = header.split_once(' ')?;
        let (body, rest) = rest.split_at_checked(length.parse().ok()?)?;
        text = rest;
        Some(Block { name, body })
    })
}

fn areas() -> impl Iterator<Item = Block> {
    static OWN: LazyLock<Vec<Block>> = LazyLock::new(|| blocks(BUILT_IN).collect());
    OWN.iter().copied().chain(PARTS.all().into_iter().copied().flat_map(blocks))
}

/// The tables of one country or state.
#[derive(Clone, Copy, Default)]
pub(crate) struct Area(&'static str);

impl Area {
    pub fn of_country(code: &str) -> Self {
        areas().find(|area| area.name == code).map_or(Self::default(), |area| Self(area.body))
    }

    /// What the site's owner has added, if anything.
    pub fn of_owner() -> Self {
        Self(OWNERS.get().copied().unwrap_or_default())
    }

    pub fn of_state(code: &str) -> Self {
        let is_it = |area: &Block| area.name.strip_prefix("US-") == Some(code);
        areas().find(is_it).map_or(Self::default(), |area| Self(area.body))
    }

    pub fn lines(self, table: &str) -> std::str::Lines<'static> {
        blocks(self.0).find(|block| block.name == table).map_or("", |block| block.body).lines()
    }

    /// The rows of a table that has no scopes.
    pub fn rows<const COLUMNS: usize>(
        self,
        table: &str,
    ) -> impl Iterator<Item = [&'static str; COLUMNS]> + use<COLUMNS> {
        self.lines(table).map(|line| cells(&mut line.split('\t')))
    }
}

/// The next cells of a row. Missing ones are empty.
pub(super) fn cells<const COUNT: usize>(rest: &mut dyn Iterator<Item = &'static str>) -> [&'static str; COUNT] {
    std::array::from_fn(|_| rest.next().unwrap_or_default())
}

/// The postal code of each state that has facts. It fails where some are not built in.
pub(crate) fn every_state() -> Result<Vec<&'static str>> {
    require_whole()?;
    Ok(areas().filter_map(|area| area.name.strip_prefix("US-")).collect())
}

/// `code` as the catalogue holds it, if it is a state's.
pub(crate) fn state_code(code: &str) -> Option<&'static str> {
    areas().filter_map(|area| area.name.strip_prefix("US-")).find(|&known| known == code)
}

/// Fails in the build that is given one region at a time.
pub fn require_whole() -> Result<()> {
    if IS_WHOLE { Ok(()) } else { Err(not_loaded()) }
}

/// Fails where a state's facts must first be loaded.
pub(crate) fn require(state: &str) -> Result<()> {
    if IS_WHOLE { Ok(()) } else { PARTS.of_state(state).map(drop) }
}

/// The facts of `states`, which are postal codes with spaces between.
#[cfg(feature = "gazetteer")]
pub(crate) fn pack(states: &str) -> String {
    let block = |state| format!("US-{state} {}\n{}", Area::of_state(state).0.len(), Area::of_state(state).0);
    states.split(' ').map(block).collect()
}

pub(crate) fn load(region: &str, facts: &'static str) {
    PARTS.put(region, facts);
}

/// Adds the tables of the site's owner, for good.
pub(crate) fn load_owners(tables: &'static str) {
    OWNERS.get_or_init(|| tables);
}
