use std::collections::BTreeMap;

use super::about::{HIDDEN, LOOK, STEP};
use super::param::{Kind, Spec, Value};
use super::wording::suggestion;
use super::{About, GENERATOR, Layer, POINTS, Param, ParamValue, Result, Subject};
use crate::formats::limits::{MAX_SETTINGS_BYTES, at_most};
use crate::scene::Slider;
use crate::scene::layers::{listable, lists};

/// The key and the value that give a settings file's version. A file without them is of version 1.
const FORMAT: (&str, u64) = ("skelbook_format", 1);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Setting {
    pub key: String,
    pub spec: Spec,
    pub section: Option<&'static str>,
    pub value: Value,
    /// The value that the sketch opens with.
    pub usual: Value,
}

impl Setting {
    pub fn is_layer(&self) -> bool {
        self.key.starts_with("show.")
    }

    /// Whether it chooses what kind of subject is generated.
    pub fn chooses_generator(&self) -> bool {
        self.spec.regenerates && matches!(self.value, Value::Choice(_))
    }

    /// Whether it chooses what is drawn, and has no say in what is computed.
    pub fn is_switch(&self) -> bool {
        self.is_layer()
            || self.key == LOOK.spec.name
            || [HIDDEN.spec, STEP.spec].contains(&self.spec)
    }
}

/// The values of a sketch's parameters and layer switches.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub(crate) entries: Vec<Setting>,
    /// The values that have been given to a scene's sliders, if the sketch can have any.
    pub(crate) sliders: Option<BTreeMap<String, f64>>,
}

fn plain_key(key: &str) -> String {
    key.trim().to_lowercase().replace('_', "-")
}

impl Settings {
    /// The defaults, with the parameters that a sketch has without declaring them.
    pub(super) fn new(about: &About) -> Result<Self> {
        let mut specs = about.params.clone();
        let shared = match about.subject {
            Subject::Polygon => &[GENERATOR.spec, POINTS.spec, HIDDEN.spec][..],
            _ => &[HIDDEN.spec],
        };
        let is_new = |spec: &&Spec| about.params.iter().all(|(own, _)| own.name != spec.name);
        specs.extend(shared.iter().filter(is_new).map(|&spec| (spec, None)));
        if about.layers.iter().any(|layer| layer.debug) {
            specs.push((LOOK.spec, None));
        }
        let params = (specs.into_iter()).map(|(spec, section)| (spec.name.into(), spec, section));
        let layers = about.layers.iter().map(|layer| {
            let switch = Param::flag(layer.name, layer.shown, "Whether this layer is drawn");
            (layer.key(), switch.spec, None)
        });
        let mut settings = Self {
            entries: Vec::new(),
            sliders: about.has_sliders.then(BTreeMap::new),
        };
        for (key, spec, section) in params.chain(layers) {
            if settings.value(&key).is_some() {
                return Err(format!("`{key}` is declared twice").into());
            }
            let value = spec.kind.default_value();
            settings.entries.push(Setting {
                key,
                spec,
                section,
                usual: value.clone(),
                value,
            });
        }
        for (key, text) in &about.presets {
            settings.set(key, text)?;
        }
        for setting in &mut settings.entries {
            setting.usual = setting.value.clone();
        }
        Ok(settings)
    }

    pub(crate) fn value(&self, key: &str) -> Option<&Value> {
        let entry = self.entries.iter().find(|entry| entry.key == key)?;
        Some(&entry.value)
    }

    /// A parameter's value.
    ///
    /// # Panics
    /// If the sketch did not declare it.
    #[track_caller]
    pub fn get<T: ParamValue>(&self, param: &Param<T>) -> T {
        let name = param.spec.name;
        match self.value(name).and_then(T::from_value) {
            Some(value) => value,
            None => panic!("the parameter `{name}` is not declared in `about`"),
        }
    }

    /// Whether a layer is switched on and belongs to the current look.
    ///
    /// # Panics
    /// If the sketch did not declare it.
    #[track_caller]
    pub fn shows(&self, layer: &Layer) -> bool {
        let name = layer.name;
        assert!(
            self.switch(name).is_some(),
            "the layer `{name}` is not declared in `about`"
        );
        self.is_on(name) && !(layer.debug && self.is_clean())
    }

    /// Where among the entries a declared layer has its switch.
    fn switch(&self, layer: &str) -> Option<usize> {
        (self.entries.iter()).position(|entry| entry.spec.name == layer && entry.is_layer())
    }

    pub(crate) fn declares_layer(&self, layer: &str) -> bool {
        self.switch(layer).is_some()
    }

    pub(crate) fn hidden(&self) -> &str {
        let entry = self.entries.iter().find(|entry| entry.spec == HIDDEN.spec);
        match entry.map(|entry| &entry.value) {
            Some(Value::Text(names)) => names,
            _ => "",
        }
    }

    /// Whether a layer, declared or not, is switched on.
    pub(crate) fn is_on(&self, layer: &str) -> bool {
        let is_off = |index: usize| self.entries[index].value == Value::Flag(false);
        !self.switch(layer).is_some_and(is_off) && !lists(self.hidden(), layer)
    }

    pub(crate) fn switch_layer(&mut self, layer: &str, is_on: bool) {
        let others = self.hidden().split(',').map(listable);
        let mut hidden =
            Vec::from_iter(others.filter(|other| !other.is_empty() && !lists(other, layer)));
        match self.switch(layer) {
            Some(index) => self.entries[index].value = Value::Flag(is_on),
            None if is_on => {}
            None => hidden.push(listable(layer)),
        }
        if let Some(entry) = self
            .entries
            .iter_mut()
            .find(|entry| entry.spec == HIDDEN.spec)
        {
            entry.value = Value::Text(hidden.join(","));
        }
    }

    pub(crate) fn is_clean(&self) -> bool {
        self.value(LOOK.spec.name) == Some(&Value::Choice("clean"))
    }

    pub(crate) fn set(&mut self, key: &str, text: &str) -> Result<()> {
        let wanted = plain_key(key);
        if let Some(entry) = self
            .entries
            .iter_mut()
            .find(|e| plain_key(&e.key) == wanted)
        {
            entry.value = entry.spec.parse(key, text)?;
            return Ok(());
        }
        if let Some(sliders) = &mut self.sliders
            && Slider::is_name(key)
            && let Some(value) = text
                .trim()
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
        {
            sliders.insert(key.into(), value);
            return Ok(());
        }
        let keys: Vec<&str> = self.entries.iter().map(|entry| &*entry.key).collect();
        let hint = suggestion(&wanted, keys.iter().copied());
        let keys = keys.join(", ");
        Err(format!("this sketch has no setting `{key}`{hint}\nIts settings: {keys}").into())
    }

    /// Whether `--set` would take `name` for a slider's, and not for a setting's.
    pub(crate) fn can_have_slider(&self, name: &str) -> bool {
        let name = plain_key(name);
        !["seed", "distance", "select"].contains(&&*name)
            && self
                .entries
                .iter()
                .all(|entry| plain_key(&entry.key) != name)
    }

    /// The value of a scene's slider.
    pub(crate) fn slider(&self, slider: &Slider) -> f64 {
        let given = self
            .sliders
            .as_ref()
            .and_then(|sliders| sliders.get(&slider.name));
        given.copied().unwrap_or(slider.usual)
    }

    /// The titles of the sections that hold none of the parameters called `names`.
    pub(super) fn sections_without(&self, names: &[&str]) -> Vec<&'static str> {
        let sections = self.entries.chunk_by(|a, b| a.section == b.section);
        let is_named = |entry: &Setting| names.contains(&entry.spec.name);
        let without = sections.filter(|entries| !entries.iter().any(is_named));
        without.filter_map(|entries| entries[0].section).collect()
    }

    /// Whether the two differ at most in their layers and their look.
    pub(crate) fn computes_as(&self, other: &Self) -> bool {
        let mut pairs = self.entries.iter().zip(&other.entries);
        pairs.all(|(a, b)| a == b || a.is_switch()) && self.sliders == other.sliders
    }

    /// The values that the generated shape depends on.
    pub(crate) fn generating(&self) -> Vec<Value> {
        let entries = self.entries.iter().filter(|entry| entry.spec.regenerates);
        entries.map(|entry| entry.value.clone()).collect()
    }

    /// Every setting as a commented TOML file, which `--settings` reads.
    pub(crate) fn to_toml(&self) -> String {
        let mut toml = format!("{} = {}\n", FORMAT.0, FORMAT.1);
        let mut section = None;
        for setting @ Setting { key, spec, .. } in &self.entries {
            if std::mem::replace(&mut section, setting.section) != setting.section {
                toml += &section.map_or("\n".into(), |title| format!("\n## {title}\n"));
            }
            if !setting.is_layer() {
                let allowed = match spec.kind {
                    Kind::Flag(_) | Kind::Text(_) => String::new(),
                    kind => format!(" ({})", kind.allowed()),
                };
                toml += &format!("# {}{allowed}\n", spec.help.replace('\n', " "));
            }
            let bare = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
            let key = match key.chars().all(bare) {
                true => key.clone(),
                false => serde_json::json!(key).to_string(),
            };
            toml += &format!("{key} = {}\n", serde_json::json!(setting.value));
        }
        for (name, value) in self.sliders.iter().flatten() {
            toml += &format!("{name} = {value:?}\n");
        }
        toml
    }
}

/// The keys and values of a TOML file, as `--set` would take them. Tables give dotted keys.
pub(super) fn toml_pairs(text: &str) -> Result<Vec<(String, String)>> {
    fn plain(value: &toml::Value) -> String {
        match value {
            toml::Value::String(text) => text.clone(),
            toml::Value::Integer(number) => number.to_string(),
            toml::Value::Float(number) => number.to_string(),
            toml::Value::Boolean(flag) => flag.to_string(),
            toml::Value::Datetime(moment) => moment.to_string(),
            toml::Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(","),
            toml::Value::Table(table) => {
                let pair = |(key, value)| format!("{key}={}", plain(value));
                table.iter().map(pair).collect::<Vec<_>>().join(",")
            }
        }
    }

    fn flatten(prefix: &str, table: &toml::Table, pairs: &mut Vec<(String, String)>) {
        for (key, value) in table {
            match value {
                toml::Value::Table(inner) => flatten(&format!("{prefix}{key}."), inner, pairs),
                value => pairs.push((format!("{prefix}{key}"), plain(value))),
            }
        }
    }
    let (key, newest) = FORMAT;
    at_most(text.len(), MAX_SETTINGS_BYTES, "bytes of settings")?;
    let mut table: toml::Table = text.parse()?;
    if let Some(version) = table.remove(key).as_ref().map(plain)
        && !version
            .parse()
            .is_ok_and(|number| (1..=newest).contains(&number))
    {
        let advice = format!("this skelbook reads up to {newest}, so a newer one is needed");
        return Err(format!("its `{key}` is {version}; {advice}").into());
    }
    let mut pairs = Vec::new();
    flatten("", &table, &mut pairs);
    Ok(pairs)
}
