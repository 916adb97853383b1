//! The flags that say how to read a source, made from the front ends' table of settings.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueEnum};

use super::files;
use crate::frontend::settings::{self, Setting, Takes};
use crate::frontend::sml::{Model, SmlOptions};
use crate::frontend::{Dialect, Language, Named};
use crate::tools::grade::download::Kind;

fn flag(setting: &'static Setting) -> Arg {
    let flag = Arg::new(setting.name).long(setting.name).help(setting.help);
    let flag = match setting.more_help {
        Some(more) => flag.long_help(format!("{}\n\n{}", setting.help, more())),
        None => flag,
    };
    match setting.takes {
        Takes::Nothing => flag.action(ArgAction::SetTrue),
        Takes::OneOf(choices) => {
            let values = choices().into_iter().map(|it| PossibleValue::new(it.name).help(it.about));
            flag.value_name("NAME").value_parser(PossibleValuesParser::new(values))
        }
        Takes::File(placeholder) => {
            flag.value_name(placeholder).value_parser(clap::value_parser!(PathBuf))
        }
        Takes::Text(placeholder) => flag.value_name(placeholder).value_parser(|text: &str| {
            (setting.apply)(&mut Dialect::default(), text).map(|()| text.to_owned())
        }),
    }
}

/// What the setting is to be applied with, if its flag was given. That of a file is the file's text.
fn value_of(setting: &Setting, flags: &ArgMatches) -> Result<Option<String>, clap::Error> {
    match setting.takes {
        Takes::Nothing if flags.get_flag(setting.name) => Ok(Some(String::new())),
        Takes::Nothing => Ok(None),
        Takes::OneOf(_) | Takes::Text(_) => Ok(flags.get_one(setting.name).cloned()),
        Takes::File(_) => {
            flags.get_one::<PathBuf>(setting.name).map(|path| text_for(setting, path)).transpose()
        }
    }
}

fn text_for(setting: &Setting, path: &Path) -> Result<String, clap::Error> {
    let problem = |cause: String| clap::Error::raw(ErrorKind::Io, cause);
    let file = files::read_source(path).map_err(|error| problem(error.to_string()))?;
    (setting.apply)(&mut Dialect::default(), file.text())
        .map_err(|cause| problem(format!("in `{}`, {cause}", file.name())))?;
    Ok(file.text().to_owned())
}

fn apply(setting: &Setting, flags: &ArgMatches, dialect: &mut Dialect) -> Result<(), clap::Error> {
    let Some(value) = value_of(setting, flags)? else { return Ok(()) };
    (setting.apply)(dialect, &value)
        .map_err(|cause| clap::Error::raw(ErrorKind::ValueValidation, cause))
}

/// What a [`Dialect`]'s flags gave, to be applied later to one that has settings of its own.
#[derive(Default)]
pub struct DialectFlags {
    pub language: Option<Language>,
    /// Names and values.
    pub settings: Vec<(String, String)>,
}

impl Args for DialectFlags {
    fn augment_args(command: Command) -> Command {
        Dialect::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for DialectFlags {
    fn from_arg_matches(flags: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Self::default();
        given.update_from_arg_matches(flags).map(|()| given)
    }

    fn update_from_arg_matches(&mut self, flags: &ArgMatches) -> Result<(), clap::Error> {
        self.language = flags.get_one("lang").copied().or(self.language);
        for setting in settings::all() {
            if let Some(value) = value_of(setting, flags)? {
                self.settings.push((setting.name.to_owned(), value));
            }
        }
        Ok(())
    }
}

impl Args for SmlOptions {
    fn augment_args(command: Command) -> Command {
        command.args(settings::all().filter(|it| it.is_for_sml()).map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for SmlOptions {
    fn from_arg_matches(flags: &ArgMatches) -> Result<Self, clap::Error> {
        let mut options = Self::default();
        options.update_from_arg_matches(flags).map(|()| options)
    }

    fn update_from_arg_matches(&mut self, flags: &ArgMatches) -> Result<(), clap::Error> {
        let mut dialect = Dialect { sml: self.clone(), ..Dialect::default() };
        for setting in settings::all().filter(|it| it.is_for_sml()) {
            apply(setting, flags, &mut dialect)?;
        }
        *self = dialect.sml;
        Ok(())
    }
}

impl Args for Dialect {
    fn augment_args(command: Command) -> Command {
        let language = Arg::new("lang")
            .long("lang")
            .value_name("NAME")
            .ignore_case(true)
            .value_parser(clap::value_parser!(Language))
            .help("The language [default: told from the extension, or else the content]");
        SmlOptions::augment_args(command.arg(language))
            .args(settings::all().filter(|it| !it.is_for_sml()).map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Dialect {
    fn from_arg_matches(flags: &ArgMatches) -> Result<Self, clap::Error> {
        let mut dialect = Self::default();
        dialect.update_from_arg_matches(flags).map(|()| dialect)
    }

    fn update_from_arg_matches(&mut self, flags: &ArgMatches) -> Result<(), clap::Error> {
        self.language = flags.get_one("lang").copied().or(self.language);
        self.sml.update_from_arg_matches(flags)?;
        for setting in settings::all().filter(|it| !it.is_for_sml()) {
            apply(setting, flags, self)?;
        }
        Ok(())
    }
}

macro_rules! chosen_by_name {
    ($($kind:ty),*) => {$(
        impl ValueEnum for $kind {
            fn value_variants<'a>() -> &'a [Self] {
                Self::ALL
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(PossibleValue::new(self.name()).help(self.about()))
            }
        }
    )*};
}

chosen_by_name!(Language, Model, Kind);
