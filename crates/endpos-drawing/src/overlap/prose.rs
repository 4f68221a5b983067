//! Users' text, in a form that can only be text.

use std::fmt::Write;

use super::figures::counted;
use crate::spelling::Markup;

/// Text to be read as prose. Unlike a picture's label it keeps its spaces, line breaks and
/// backslashes, so the page sets what had to be escaped apart by its style.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Prose {
    /// Runs of the text itself and of escapes in turn, with [`SWITCH`] between them.
    runs: String,
}

/// It is a control, so it is escaped where the text has it.
const SWITCH: char = '\0';

/// A longer name keeps this many bytes, half from each end.
const NAME_BYTES: usize = 200;

/// Whether a character would act on the text around it, or be lost on the way to the screen. The
/// joiners are not among them, since some scripts and emoji need those.
fn needs_escape(c: char) -> bool {
    let is_control = c.is_control() && !matches!(c, '\n' | '\t');
    let is_bidirectional = matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}')
        || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let is_separator = matches!(c, '\u{2028}' | '\u{2029}');
    let is_invisible = matches!(c, '\u{AD}' | '\u{200B}' | '\u{2060}' | '\u{FEFF}')
        || matches!(c, '\u{FFFE}' | '\u{FFFF}' | '\u{E0000}'..='\u{E007F}');
    is_control || is_bidirectional || is_separator || is_invisible
}

impl Prose {
    /// The text of these bytes, which need not be UTF-8.
    pub fn new(bytes: &[u8]) -> Self {
        let mut writer = Writer::default();
        for chunk in bytes.utf8_chunks() {
            chunk.valid().chars().for_each(|c| writer.push(c, needs_escape(c)));
            chunk.invalid().iter().for_each(|&byte| writer.push_byte(byte));
        }
        writer.finish()
    }

    /// A name, on one line. A long one loses its middle, and says so there.
    pub fn name(name: &str) -> Self {
        let mut writer = Writer::default();
        let push = |writer: &mut Writer, part: &str| {
            part.chars().for_each(|c| writer.push(c, c.is_control() || needs_escape(c)));
        };
        if name.len() <= NAME_BYTES {
            push(&mut writer, name);
        } else {
            let head_end = name.floor_char_boundary(NAME_BYTES / 2);
            let tail_start = name.ceil_char_boundary(name.len() - NAME_BYTES / 2);
            let lost = counted((tail_start - head_end) as u64, "byte");
            push(&mut writer, &name[..head_end]);
            writer.run(true).push_str(&format!("… {lost} left out …"));
            push(&mut writer, &name[tail_start..]);
        }
        writer.finish()
    }

    /// The text as it is seen.
    pub fn to_plain(&self) -> String {
        self.runs().collect()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// The text itself and escapes in turn. The first run may be empty.
    pub(super) fn runs(&self) -> impl Iterator<Item = &str> {
        self.runs.split(SWITCH)
    }

    /// Its size as JSON.
    pub(super) fn bytes(&self) -> usize {
        super::json::Json(self).to_string().len()
    }

    /// An element whose direction does not depend on its neighbours', nor theirs on its own.
    pub(super) fn to_markup(&self) -> String {
        let run = |(number, run)| match number % 2 {
            0 => Markup(run).to_string(),
            _ => format!("<span class=\"escape\">{}</span>", Markup(run)),
        };
        format!("<bdi>{}</bdi>", self.runs().enumerate().map(run).collect::<String>())
    }
}

#[derive(Default)]
struct Writer {
    runs: String,
    is_in_escapes: bool,
}

impl Writer {
    /// The string, which now ends in a run of this kind.
    fn run(&mut self, of_escapes: bool) -> &mut String {
        if std::mem::replace(&mut self.is_in_escapes, of_escapes) != of_escapes {
            self.runs.push(SWITCH);
        }
        &mut self.runs
    }

    fn push(&mut self, c: char, is_escaped: bool) {
        match c {
            _ if !is_escaped => self.run(false).push(c),
            '\t' | '\n' | '\r' => self.run(true).extend(c.escape_default()),
            _ if c.is_ascii() => self.push_byte(c as u8),
            _ => self.run(true).extend(c.escape_unicode()),
        }
    }

    fn push_byte(&mut self, byte: u8) {
        write!(self.run(true), "\\x{byte:02x}").expect("a string takes any text");
    }

    fn finish(mut self) -> Prose {
        self.runs.shrink_to_fit();
        Prose { runs: self.runs }
    }
}
