//! What the energy in the store is worth, and how that changes from one step to the one before.

use super::envelope::Envelope;
use super::{Offers, Piece, is_concave};
use crate::compare::{at_least, at_most};

/// With more pieces than these a function is simplified, so that a step's time is bounded on any input.
const MOST_CONCAVE_PIECES: usize = 256;
const MOST_OTHER_PIECES: usize = 40;

/// The most that the rest of the horizon can earn, against the energy held now. Only its slopes are kept.
#[derive(Debug, Clone)]
pub struct Worth {
    /// From empty to full. Never empty.
    pieces: Vec<Piece>,
    capacity_kwh: f64,
    is_concave: bool,
    spare: Vec<Piece>,
    envelope: Envelope,
}

impl Worth {
    /// The worth of energy at the horizon's end.
    pub fn nothing(capacity_kwh: f64) -> Self {
        let pieces = vec![Piece { price: 0.0, to_kwh: capacity_kwh }];
        Self { pieces, capacity_kwh, is_concave: true, spare: Vec::new(), envelope: Envelope::default() }
    }

    #[inline]
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// Returns to the worth that `pieces` were taken from.
    pub fn restore(&mut self, pieces: &[Piece]) {
        self.pieces.clear();
        self.pieces.extend_from_slice(pieces);
        self.is_concave = is_concave(pieces);
    }

    /// Returns to the horizon's end.
    pub fn clear(&mut self) {
        self.restore(&[Piece { price: 0.0, to_kwh: self.capacity_kwh }]);
    }

    /// Adds `price` to the worth of every kWh, and then its pieces to `record`.
    #[inline]
    pub fn reward(&mut self, price: f64, record: &mut Vec<Piece>) {
        record.extend(self.pieces.iter_mut().map(|piece| {
            piece.price += price;
            *piece
        }));
    }

    /// The least that any kWh is worth, where that is quick to tell, and otherwise −∞.
    #[inline]
    pub fn least_per_kwh(&self) -> f64 {
        self.pieces.last().filter(|_| self.is_concave).map_or(f64::NEG_INFINITY, |piece| piece.price)
    }

    /// Whether [`Self::merge`] applies.
    #[inline]
    pub(super) fn can_merge(&self, offers: &Offers) -> bool {
        self.is_concave && offers.is_concave
    }

    /// Moves to the start of the step that makes `offers`: W(s) ← max over y of offers(y) + W(s − y).
    #[inline]
    pub fn step_back(&mut self, offers: &Offers) {
        if self.can_merge(offers) {
            self.merge(offers, |_, _| ());
        } else if !offers.pieces().is_empty() {
            self.envelope.combine(&self.pieces, offers, self.capacity_kwh, &mut self.spare);
            if !self.spare.is_empty() {
                std::mem::swap(&mut self.pieces, &mut self.spare);
            }
            self.simplify(MOST_OTHER_PIECES);
        }
    }

    /// Steps back where both functions are concave: their pieces are merged by price, and cut to the store's range.
    ///
    /// `record` is told each offer and the energy that is worth more than it, and so should be kept from it. At equal
    /// prices the step acts now rather than later.
    #[inline]
    pub(super) fn merge(&mut self, offers: &Offers, mut record: impl FnMut(Piece, f64)) {
        let capacity_kwh = self.capacity_kwh;
        let sliver_kwh = 1e-12 * capacity_kwh;
        let room = self.pieces.len() + offers.pieces().len();
        self.spare.resize(room, Piece::default());
        let merged = &mut self.spare[..];
        let (mut count, mut last) = (0, Piece { price: f64::NAN, to_kwh: 0.0 });
        let mut add = |price: f64, to_kwh: f64| {
            let to_kwh = at_most(to_kwh, capacity_kwh);
            if to_kwh > last.to_kwh + sliver_kwh {
                count += usize::from(price != last.price);
                last = Piece { price, to_kwh };
                merged[count - 1] = last;
            }
        };
        let (mut next, mut kept_kwh, mut drawn_kwh) = (0, 0.0, offers.from_kwh);
        for &offer in offers.pieces() {
            while let Some(later) = self.pieces.get(next)
                && (later.price > offer.price || (later.price == offer.price && drawn_kwh < 0.0))
            {
                (next, kept_kwh) = (next + 1, later.to_kwh);
                add(later.price, kept_kwh + drawn_kwh);
            }
            record(offer, kept_kwh);
            drawn_kwh = offer.to_kwh;
            add(offer.price, kept_kwh + drawn_kwh);
        }
        for later in &self.pieces[next..] {
            add(later.price, later.to_kwh + drawn_kwh);
        }
        if count > 0 {
            merged[count - 1].to_kwh = capacity_kwh;
            self.spare.truncate(count);
            std::mem::swap(&mut self.pieces, &mut self.spare);
        }
        if count > MOST_CONCAVE_PIECES {
            self.simplify(MOST_CONCAVE_PIECES / 2);
        }
    }

    /// Removes the corners that matter least, until at most `most` pieces are left.
    fn simplify(&mut self, most: usize) {
        let (low, high) = self.pieces.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), piece| {
            (at_most(low, piece.price), at_least(high, piece.price))
        });
        let mut tolerance = at_least(1e-10 * (high - low) * self.capacity_kwh, f64::MIN_POSITIVE);
        loop {
            let (mut kept, mut from_kwh) = (0, 0.0);
            for index in 1..self.pieces.len() {
                let (left, right) = (self.pieces[kept], self.pieces[index]);
                // The corner's height above the chord is this product over the chord's length.
                let corner = (left.price - right.price).abs() * (left.to_kwh - from_kwh) * (right.to_kwh - left.to_kwh);
                if corner > tolerance * (right.to_kwh - from_kwh) {
                    (kept, from_kwh) = (kept + 1, left.to_kwh);
                    self.pieces[kept] = right;
                } else {
                    self.pieces[kept] = left.joined(from_kwh, right);
                }
            }
            self.pieces.truncate(kept + 1);
            if self.pieces.len() <= most {
                break;
            }
            tolerance = at_least(4.0 * tolerance, 1e-7 * (high - low) * self.capacity_kwh);
        }
        self.is_concave = is_concave(&self.pieces);
    }
}

/// The energy to draw from `held_kwh` that earns most now and later, given the pieces of the worth after the step.
pub fn best_draw_kwh(offers: &Offers, later: &[Piece], held_kwh: f64) -> f64 {
    let Some(full) = later.last() else { return 0.0 };
    let mut drawn_kwh = at_least(offers.from_kwh, held_kwh - full.to_kwh);
    let (mut earned, mut best_earned, mut best_kwh) = (0.0, 0.0, drawn_kwh);
    let mut remaining = later.len();
    for offer in offers.pieces() {
        while drawn_kwh < offer.to_kwh && remaining > 0 {
            let exhausted_kwh = held_kwh - if remaining > 1 { later[remaining - 2].to_kwh } else { 0.0 };
            let next_kwh = at_most(offer.to_kwh, exhausted_kwh);
            if next_kwh > drawn_kwh {
                earned += (offer.price - later[remaining - 1].price) * (next_kwh - drawn_kwh);
                drawn_kwh = next_kwh;
                if earned > best_earned || (earned == best_earned && drawn_kwh > 0.0) {
                    (best_earned, best_kwh) = (earned, drawn_kwh);
                }
            }
            remaining -= usize::from(exhausted_kwh <= offer.to_kwh);
        }
    }
    best_kwh
}
