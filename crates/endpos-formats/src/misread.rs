//! Whether a file is plainly not what it is about to be read as.
//!
//! What is sure to give a wrong answer is refused. What may be meant gets a note, and is read. But
//! no such file is cut or left out: a wrong answer can be asked for again, and a broken file is lost data.

use crate::advice::Role;
use crate::compression::inner_extension;
use crate::context::Context;
use crate::error::{Error, Refusal, fail};
use crate::foreign::{self, Foreign, Kind, Signs};
use crate::format::Format;
use crate::label::Label;
use crate::note::Remark;
use crate::parse::npy;
use crate::sniff;
use crate::source::Source;
use crate::unicode::Wide;

/// What is known of a source before its bytes are.
pub(crate) struct Expected {
    label: Label,
    extension: String,
    format: Format,
    is_verbatim: bool,
    inherits_format: bool,
    is_in_folder: bool,
    is_megatron: bool,
}

/// What a file seems to be instead.
#[derive(Clone, Copy)]
enum Seen {
    Own(Format),
    WideText,
    Text,
    Foreign(Signs),
}

/// A file that seems to be something else than it is read as.
pub(crate) struct Misread {
    label: Label,
    /// What it is called in an error, and the format that would read it.
    looks: String,
    format: Option<Format>,
    foreign: Option<&'static Foreign>,
}

impl Misread {
    /// The error for cutting its bytes.
    pub(crate) fn if_cut(self) -> Error {
        let Self { label, looks, format, .. } = self;
        Error::new(Refusal::Uncuttable { looks, format }).within(label)
    }

    /// The error for leaving it out as one document, with all the records that it may hold. A
    /// picture or a program holds none.
    pub(crate) fn if_left_out(self) -> Option<Error> {
        let Self { label, looks, format, foreign } = self;
        let is_media = foreign.is_some_and(|own| own.kind == Kind::Media);
        let refusal = Refusal::Undroppable { looks, format, foreign };
        (!is_media).then(|| Error::new(refusal).within(label))
    }
}

impl Expected {
    pub(crate) fn of(source: &Source<'_>, format: Format) -> Self {
        let path = source.input.path();
        let extension = inner_extension(path);
        Self {
            label: source.input.label(),
            is_megatron: source.is_megatron(),
            extension,
            format,
            is_verbatim: source.is_verbatim,
            inherits_format: source.inherits_format,
            is_in_folder: source.folder.is_some(),
        }
    }

    /// Refuses or notes a file that starts with `head`, if it seems to be something else. If so, it
    /// gives what stands against changing it.
    pub(crate) fn check(&self, head: &[u8], context: &Context) -> Result<Option<Misread>, Error> {
        let Some(seen) = self.seen(head) else { return Ok(None) };
        let read_as = self.format;
        // The note, what the file is called in the error, and the format that would read it.
        let (remark, looks, format) = match seen {
            Seen::Own(seen) if read_as == Format::Raw || seen == Format::Npy => {
                (Some(Remark::LooksLike(seen)), seen.to_string(), Some(seen))
            }
            Seen::Own(seen) => {
                (Some(Remark::ReadAs { seen, read_as }), seen.to_string(), Some(seen))
            }
            Seen::WideText => {
                (Some(Remark::WideText), "UTF-16 or UTF-32".into(), Some(Format::Lines))
            }
            Seen::Text => (Some(Remark::TextAsTokens(read_as)), "text".into(), None),
            Seen::Foreign(signs) => {
                (self.judge(signs, context.role())?, signs.format.to_string(), None)
            }
        };
        if let Some(remark) = remark {
            context.note(&self.label, remark);
        }
        // Whoever names a format of tokens knows more than a guess at their bytes does.
        let is_guess = matches!(seen, Seen::Own(Format::U32)) && read_as == Format::U16;
        let foreign = if let Seen::Foreign(signs) = seen { Some(signs.format) } else { None };
        let misread = Misread { label: self.label.clone(), looks, format, foreign };
        Ok((!self.is_verbatim && !is_guess).then_some(misread))
    }

    fn seen(&self, head: &[u8]) -> Option<Seen> {
        let is_binary = sniff::is_binary(head);
        let foreign = Foreign::of(head, &self.extension, is_binary);
        let is_binary_format = |signs: &Signs| signs.format.kind != Kind::Structured;
        if head.starts_with(npy::MAGIC) {
            return (self.format != Format::Npy).then_some(Seen::Own(Format::Npy));
        }
        if let Some(signs) = foreign.filter(is_binary_format) {
            return Some(Seen::Foreign(signs));
        }
        match self.format {
            Format::Raw => self.seen_in_raw(head, foreign),
            // A query is read as lines because the text was, so nobody has said that it is lines.
            Format::Lines if self.inherits_format => sniff::records(head).map(Seen::Own),
            // A few ids can spell anything, so it takes some length to tell.
            Format::U16 | Format::U32 if head.len() >= 32 && !is_binary && head.is_ascii() => {
                Some(Seen::Text)
            }
            Format::U16 if head.len() >= 64 && sniff::has_small_u32(head) => {
                // Padding repeats one id, which shows no width.
                let differs = |id: &[u8; 4]| id[..] != head[..4];
                head.as_chunks().0.iter().any(differs).then_some(Seen::Own(Format::U32))
            }
            _ => None,
        }
    }

    /// The same for a file that is read as raw bytes and is no container. `structured` is what its
    /// extension or its first line says. The surest signs come first.
    fn seen_in_raw(&self, head: &[u8], structured: Option<Signs>) -> Option<Seen> {
        let surely = |format| Seen::Foreign(Signs { format, has_mark: true, has_extension: true });
        if self.is_megatron {
            Some(surely(&foreign::MEGATRON))
        } else if let Some(format) = sniff::records(head) {
            Some(Seen::Own(format))
        } else if Wide::of(head).is_some() {
            Some(Seen::WideText)
        } else if sniff::is_json_array(head) {
            Some(surely(&foreign::JSON))
        } else if self.is_verbatim {
            // What follows are guesses, which are not worth a note once raw was asked for.
            None
        } else {
            let tokens = || sniff::tokens(head, &self.extension).map(Seen::Own);
            structured.map(Seen::Foreign).or_else(tokens)
        }
    }

    /// What to tell of a file in a foreign format, unless it is to be refused.
    fn judge(&self, signs: Signs, role: Role) -> Result<Option<Remark>, Error> {
        let Signs { format, has_mark, has_extension } = signs;
        // Tokens are never text, and can spell any mark.
        let holds_tokens = matches!(self.format, Format::U16 | Format::U32);
        let is_sure = !self.is_verbatim && (!holds_tokens || (has_mark && has_extension));
        match format.kind {
            Kind::Dataset(own) if is_sure => fail(Refusal::Misread { own, read_as: self.format }),
            Kind::Packed if is_sure && !self.is_in_folder => fail(Refusal::Foreign(format)),
            Kind::Bundle if is_sure && role == Role::Patterns => fail(Refusal::Foreign(format)),
            Kind::Dataset(_) | Kind::Packed | Kind::Bundle => Ok(Some(Remark::Bundle(format))),
            Kind::Structured if has_mark || role.is_asking() => {
                Ok(Some(Remark::Structured(format)))
            }
            Kind::Structured | Kind::Media => Ok(None),
        }
    }
}
