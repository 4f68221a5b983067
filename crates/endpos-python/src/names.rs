//! The names that Python gives to choices.

use endpos::{Structure, SymbolType};

use crate::error::{Result, invalid};

/// The value that has this name, where `what` is the parameter.
pub(crate) fn choose<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> Result<T> {
    let chosen = choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1);
    chosen.ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| format!("'{}'", choice.0)).collect();
        invalid(format!("{what} must be one of {}, not '{name}'", names.join(", ")))
    })
}

pub(crate) fn symbol_type_named(name: &str) -> Result<SymbolType> {
    let choices: Vec<_> = SymbolType::ALL.iter().map(|&choice| (choice.name(), choice)).collect();
    choose("symbol_type", name, &choices)
}

pub(crate) fn structure_named(name: &str) -> Result<Structure> {
    let choices: Vec<_> = Structure::ALL.iter().map(|&choice| (choice.name(), choice)).collect();
    choose("structure", name, &choices)
}
