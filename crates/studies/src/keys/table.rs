//! A table of the keys that one map of a study file may hold.

/// The default of a key that must be given.
pub(crate) const REQUIRED: &str = "required";

pub(crate) struct Table {
    /// Its heading in the manual.
    pub(crate) heading: &'static str,
    /// What stands above it there.
    pub(crate) introduction: &'static str,
    /// The name, the default and the meaning of each key.
    pub(crate) rows: &'static [[&'static str; 3]],
}

impl Table {
    pub(crate) fn names(&self) -> Vec<&'static str> {
        self.rows.iter().map(|[name, ..]| *name).collect()
    }

    pub(crate) fn required(&self) -> impl Iterator<Item = &'static str> {
        self.rows.iter().filter(|[_, default, _]| *default == REQUIRED).map(|[name, ..]| *name)
    }

    /// What a key means, with its default.
    pub(crate) fn description(&self, key: &str) -> Option<String> {
        let [_, default, meaning] = self.rows.iter().find(|[name, ..]| *name == key)?;
        Some(if ["", REQUIRED].contains(default) {
            meaning.to_string()
        } else {
            format!("{meaning} (default: {default})")
        })
    }

    pub(crate) fn markdown(&self) -> String {
        let rows = self.rows.iter().map(|[name, default, meaning]| format!("| `{name}` | {default} | {meaning} |\n"));
        let Self { heading, introduction, .. } = self;
        format!(
            "## {heading}\n\n{introduction}\n\n| key | default | meaning |\n|---|---|---|\n{}",
            String::from_iter(rows)
        )
    }
}
