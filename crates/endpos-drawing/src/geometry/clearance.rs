//! What a layout promises, as a check for tests.

use super::{Bend, Geometry, LINE, Rect, text_width};
use crate::film::Film;

/// Whether boxes, tracks and labels that are shown together keep clear of each other and within the
/// picture, bends stay in the gaps between boxes, and each arrow touches its two boxes.
pub(crate) fn is_clear(film: &Film) -> bool {
    let Geometry { boxes, wires, width, height } = Geometry::new(film);
    // An area is a range of x, of y and of frames.
    let mut areas: Vec<_> = (boxes.iter().zip(&film.nodes))
        .map(|(Rect { x, y }, node)| [x.clone(), y.clone(), node.life()])
        .collect();
    let mut is_clear = true;
    for (number, ([enter, leave], (arrow, runs))) in wires.iter().zip(&film.arrows).enumerate() {
        let (x, y) = enter.to;
        is_clear &= arrow.label.as_ref().is_none_or(|label| x + text_width(label) <= leave.from.0);
        let half = if arrow.label.is_some() { LINE / 2 } else { 1 };
        areas.push([x..leave.from.0, y - half..y + half, runs.life()]);
        for Bend { from, to, .. } in [enter, leave] {
            is_clear &= boxes.iter().all(|rect| rect.x.end <= from.0 || to.0 <= rect.x.start);
        }
        let (left, right) = film.ends(number);
        is_clear &= boxes[left].x.end == enter.from.0 && boxes[left].y.contains(&enter.from.1);
        is_clear &= boxes[right].x.start == leave.to.0 && boxes[right].y.contains(&leave.to.1);
    }
    for (number, a) in areas.iter().enumerate() {
        is_clear &= a[0].end <= width && a[1].end <= height;
        for b in &areas[..number] {
            is_clear &= a.iter().zip(b).any(|(a, b)| a.end <= b.start || b.end <= a.start);
        }
    }
    is_clear
}
