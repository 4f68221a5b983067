//! A mistake in the arguments, as one line.

use std::ffi::OsString;

use clap::CommandFactory;
use clap::error::{ContextKind, Error, ErrorKind};

use crate::Cli;
use crate::cmd::respell_mummer_flags;

/// Describes the error that these arguments gave. The first is the program's name.
pub(crate) fn describe(error: &Error, arguments: &[OsString]) -> String {
    let message = unknown_flag(error, arguments).unwrap_or_else(|| one_line(error));
    format!("{message} (see --help)")
}

/// Joins clap's lines: a sentence, perhaps the items of a list, and tips.
fn one_line(error: &Error) -> String {
    let rendered = error.render().to_string();
    let is_footer = |line: &str| line.starts_with("Usage:") || line.starts_with("For more info");
    let lines = rendered.lines().map(str::trim).take_while(|line| !is_footer(line));
    let mut lines = lines.filter(|line| !line.is_empty());
    let mut message = lines.next().unwrap_or_default().trim_start_matches("error: ").to_owned();
    let is_list = message.ends_with(':');
    for line in lines {
        message.extend(match line.strip_prefix("tip: ") {
            Some(tip) => ["; ", tip],
            None if is_list && !message.ends_with(':') => [", ", line],
            None => [" ", line],
        });
    }
    message
}

/// Describes a flag that is before its command, belongs to other commands, or is a word after one
/// dash. Of such a word, clap names only the first letter that it does not know.
fn unknown_flag(error: &Error, arguments: &[OsString]) -> Option<String> {
    if error.kind() != ErrorKind::UnknownArgument {
        return None;
    }
    let named = error.get(ContextKind::InvalidArg)?.to_string();
    let is_flag = |place: usize| arguments[place].as_encoded_bytes().starts_with(b"-");
    let place = (1..arguments.len())
        .find(|&place| is_flag(place) && unknown_in(arguments[..=place].to_vec()).is_some())?;
    let typed = arguments[place].to_str()?;
    let advice = if place == 1 {
        advise_command(&arguments[0], typed)?
    } else if named.starts_with('-') && !typed.starts_with("--") && typed.chars().count() > 2 {
        advise_spelling(&arguments[..place], typed)
    } else {
        let owners = commands_with(&arguments[0], typed);
        (!owners.is_empty()).then(|| format!("; it is an option of {}", owners.join(", ")))?
    };
    Some(format!("unexpected argument '{typed}' found{advice}"))
}

fn commands_with(program: &OsString, flag: &str) -> Vec<String> {
    let has_flag =
        |name: &&str| unknown_in(vec![program.clone(), name.into(), flag.into()]).is_none();
    let cli = Cli::command();
    cli.get_subcommands().map(clap::Command::get_name).filter(has_flag).map(String::from).collect()
}

fn advise_command(program: &OsString, flag: &str) -> Option<String> {
    match &commands_with(program, flag)[..] {
        [] if flag.starts_with("--") => None,
        [] => Some(String::new()),
        [name] => Some(format!("; did you mean 'endpos {name} {flag}'?")),
        _ => Some("; options go after the command".to_owned()),
    }
}

/// Suggests the long option that a word after one dash is, or is like.
fn advise_spelling(before: &[OsString], word: &str) -> String {
    let long = format!("-{word}");
    let meant = match unknown_in([before, &[long.as_str().into()]].concat()) {
        Some(error) => error.get(ContextKind::SuggestedArg).map(ToString::to_string),
        None => Some(long),
    };
    meant.map(|meant| format!("; did you mean '{meant}'?")).unwrap_or_default()
}

/// The error of these arguments, if it is that one of them is unknown.
fn unknown_in(mut arguments: Vec<OsString>) -> Option<Error> {
    respell_mummer_flags(&mut arguments);
    let error = Cli::command().try_get_matches_from(arguments).err();
    error.filter(|error| error.kind() == ErrorKind::UnknownArgument)
}
