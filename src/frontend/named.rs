//! Values that people choose by name, such as a language or a machine.

/// One of a fixed set of values that people choose by name.
pub trait Named: Copy + 'static {
    const ALL: &'static [Self];

    fn name(self) -> &'static str;

    /// One line of help.
    fn about(self) -> &'static str;

    fn named(name: &str) -> Result<Self, String> {
        if let Some(&found) = Self::ALL.iter().find(|it| it.name().eq_ignore_ascii_case(name)) {
            return Ok(found);
        }
        let names: Vec<_> = Self::ALL.iter().map(|it| it.name()).collect();
        Err(format!("`{name}` is not one of {}", names.join(", ")))
    }

    fn choices() -> Vec<Choice> {
        Self::ALL.iter().map(|it| Choice { name: it.name(), about: it.about() }).collect()
    }
}

pub struct Choice {
    pub name: &'static str,
    pub about: &'static str,
}
