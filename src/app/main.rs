//! The page. It holds the inputs and draws the results; the engine runs in a worker.

mod charts;
mod form;
mod frame;
mod from_js;
mod host;
mod inputs;
mod job;
mod plain;
mod portal;
mod results;
mod saving;
mod starting_points;
mod state;
mod studies;
mod widgets;

use leptos::prelude::*;
use wasm_bindgen::JsCast;

fn main() {
    leptos::mount::mount_to_body(|| {
        let state = state::start();
        saving::start();
        // A new language or new locks from the portal change every field, so the page is built again.
        widgets::keyed(move || state.edition.get(), |_| frame::page())
    });
}

/// Moves the keyboard's focus to the element with this id.
fn focus(id: &str) {
    if let Some(element) = document().get_element_by_id(id) {
        _ = element.unchecked_into::<web_sys::HtmlElement>().focus();
    }
}
