//! What a portal that embeds the page has decided.

use serde_json::Value;

use crate::form::Rivals;
use crate::plain::path::{self, is_within};

/// The settings of `<solar-calculator>`. They are empty on the page's own site.
#[derive(Clone, Default, PartialEq, serde::Deserialize)]
pub struct Portal {
    /// Paths of inputs that are shown but cannot be changed.
    locked: Vec<String>,
    /// Paths of inputs that are not shown.
    hidden: Vec<String>,
    /// The portal's own rate plans, offered in place of the built-in ones.
    pub plans: Vec<Value>,
    /// The inputs to start from. Null where there is no portal.
    pub scenario: Value,
}

impl Portal {
    pub fn is_present(&self) -> bool {
        !self.scenario.is_null()
    }

    /// Also locks the other ways of giving a value that it has fixed, since setting one of them would drop that value.
    pub fn with_locks_on(mut self, rivals: Rivals) -> Self {
        for set in rivals {
            let is_held = |field: &&str| self.fixes(field) && path::get(&self.scenario, field).is_some();
            if let Some(held) = set.iter().find(|alternative| alternative.iter().any(is_held)) {
                let others = set.iter().filter(|alternative| *alternative != held).copied().flatten();
                self.locked.extend(others.map(|&field| field.to_owned()));
            }
        }
        self
    }

    pub fn locks(&self, path: &str) -> bool {
        self.locked.iter().any(|parent| is_within(path, parent))
    }

    pub fn hides(&self, path: &str) -> bool {
        self.hidden.iter().any(|parent| is_within(path, parent))
    }

    /// Whether `path` is locked or hidden.
    pub fn fixes(&self, path: &str) -> bool {
        self.locks(path) || self.hides(path)
    }

    /// `scenario` with the portal's own value at every path that is locked or hidden.
    pub fn enforce(&self, mut scenario: Value) -> Value {
        for fixed in self.locked.iter().chain(&self.hidden) {
            match path::get(&self.scenario, fixed) {
                Some(value) => path::set(&mut scenario, fixed, value.clone()),
                None => path::remove(&mut scenario, fixed),
            }
        }
        scenario
    }
}
