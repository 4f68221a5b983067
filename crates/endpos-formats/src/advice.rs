//! How advice names an option. Errors and notes know what would help, but only the program knows
//! how its user would ask for that.

/// Writes an option, given as the name of [`Reader`](crate::Reader)'s method and perhaps a value:
/// as `--format raw` for a command, or as `format='raw'` for Python. The empty value turns a switch
/// on.
pub type Spell = fn(option: &str, value: Option<&str>) -> String;

/// What a file is read for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Input,
    /// The second reading of an input, which writes it cleaned.
    Original,
    Query,
    Patterns,
}

impl Role {
    /// Whether it is compared with a text, and so has options of its own.
    pub(crate) fn is_asking(self) -> bool {
        matches!(self, Self::Query | Self::Patterns)
    }

    pub(crate) fn format_option(self) -> &'static str {
        if self.is_asking() { "query_format" } else { "format" }
    }

    pub(crate) fn field_option(self) -> &'static str {
        if self.is_asking() { "query_field" } else { "field" }
    }
}
