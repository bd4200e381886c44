use std::fmt;
use std::str::FromStr;

/// A kind of road, named as in OpenStreetMap's `highway` tag. Wider kinds sort first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum RoadClass {
    /// A motorway's carriageway.
    Motorway,
    /// A trunk road.
    Trunk,
    /// A primary road.
    Primary,
    /// A secondary road.
    Secondary,
    /// A tertiary road.
    Tertiary,
    /// A motorway's slip road.
    MotorwayLink,
    /// A trunk road's slip road.
    TrunkLink,
    /// A primary road's slip road.
    PrimaryLink,
    /// A secondary road's slip road.
    SecondaryLink,
    /// A tertiary road's slip road.
    TertiaryLink,
    /// A street of homes.
    Residential,
    /// A minor through road.
    Unclassified,
    /// A road of unknown class.
    #[default]
    Road,
    /// A street shared with people on foot.
    LivingStreet,
    /// A road for buses.
    Busway,
    /// A street for people on foot.
    Pedestrian,
    /// An alley, a drive or a car park aisle.
    Service,
    /// A farm or forest track.
    Track,
    /// A cycle path.
    Cycleway,
    /// A footpath or a pavement.
    Footway,
    /// A path for horses.
    Bridleway,
    /// A flight of steps.
    Steps,
    /// A path for any use.
    Path,
    /// Any class not listed here.
    Other,
}

/// Each class in order, with its name and its usual width and pavement in metres.
pub(super) const CLASSES: [(RoadClass, &str, f64, f64); 24] = [
    (RoadClass::Motorway, "motorway", 11.0, 4.0),
    (RoadClass::Trunk, "trunk", 11.0, 3.0),
    (RoadClass::Primary, "primary", 11.0, 3.0),
    (RoadClass::Secondary, "secondary", 9.0, 2.5),
    (RoadClass::Tertiary, "tertiary", 8.0, 2.0),
    (RoadClass::MotorwayLink, "motorway_link", 6.0, 2.0),
    (RoadClass::TrunkLink, "trunk_link", 6.0, 2.0),
    (RoadClass::PrimaryLink, "primary_link", 6.0, 2.0),
    (RoadClass::SecondaryLink, "secondary_link", 6.0, 2.0),
    (RoadClass::TertiaryLink, "tertiary_link", 6.0, 2.0),
    (RoadClass::Residential, "residential", 6.0, 2.0),
    (RoadClass::Unclassified, "unclassified", 6.0, 2.0),
    (RoadClass::Road, "road", 6.0, 2.0),
    (RoadClass::LivingStreet, "living_street", 5.0, 1.0),
    (RoadClass::Busway, "busway", 6.0, 1.0),
    (RoadClass::Pedestrian, "pedestrian", 6.0, 0.0),
    (RoadClass::Service, "service", 4.0, 0.5),
    (RoadClass::Track, "track", 3.0, 0.5),
    (RoadClass::Cycleway, "cycleway", 2.5, 0.0),
    (RoadClass::Footway, "footway", 2.0, 0.0),
    (RoadClass::Bridleway, "bridleway", 2.0, 0.0),
    (RoadClass::Steps, "steps", 2.0, 0.0),
    (RoadClass::Path, "path", 2.0, 0.0),
    (RoadClass::Other, "other", 3.0, 0.0),
];

/// A word that names no [`RoadClass`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown road class `{0}`; expected one of {all}", all = ClassSet::ALL.names())]
pub struct UnknownClass(String);

impl RoadClass {
    /// Every class, widest first.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        CLASSES.iter().map(|row| row.0)
    }

    /// Its name in files and settings, such as `living_street`.
    pub fn name(self) -> &'static str {
        CLASSES[self as usize].1
    }

    /// The class called `name`, in any letter case and with spaces or hyphens for underscores.
    pub fn from_name(name: &str) -> Option<Self> {
        let plain = |byte: u8| match byte {
            b' ' | b'-' => b'_',
            _ => byte.to_ascii_lowercase(),
        };
        let name = name.trim();
        let mut candidates = Self::all().filter(|class| class.name().len() == name.len());
        candidates.find(|class| name.bytes().map(plain).eq(class.name().bytes()))
    }
}

impl fmt::Display for RoadClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for RoadClass {
    type Err = UnknownClass;

    fn from_str(name: &str) -> Result<Self, UnknownClass> {
        Self::from_name(name).ok_or_else(|| UnknownClass(name.trim().to_owned()))
    }
}

/// A choice of road classes. The default is the public roads, from motorways to living streets.
///
/// As text it is a list of names, `default` or `all`, where a leading `-` takes one away:
///
/// ```
/// use skelbook::roads::{ClassSet, RoadClass};
///
/// let classes: ClassSet = "default, service, -motorway".parse()?;
/// assert!(classes.contains(RoadClass::Service) && !classes.contains(RoadClass::Motorway));
/// # Ok::<(), skelbook::roads::UnknownClass>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClassSet(u32);

impl ClassSet {
    /// Every class.
    pub const ALL: Self = Self((1 << CLASSES.len()) - 1);

    /// Whether `class` is chosen.
    pub fn contains(self, class: RoadClass) -> bool {
        self.0 & 1 << class as u32 != 0
    }

    fn names(self) -> String {
        let chosen = RoadClass::all().filter(|&class| self.contains(class));
        chosen.map(RoadClass::name).collect::<Vec<_>>().join(", ")
    }
}

impl Default for ClassSet {
    fn default() -> Self {
        RoadClass::all()
            .filter(|&class| class <= RoadClass::LivingStreet)
            .collect()
    }
}

impl FromIterator<RoadClass> for ClassSet {
    fn from_iter<I: IntoIterator<Item = RoadClass>>(classes: I) -> Self {
        let bits = classes.into_iter().map(|class| 1 << class as u32);
        Self(bits.fold(0, |all, bit| all | bit))
    }
}

impl fmt::Display for ClassSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::ALL => f.write_str("all"),
            set if set == Self::default() => f.write_str("default"),
            set => f.write_str(&set.names()),
        }
    }
}

impl FromStr for ClassSet {
    type Err = UnknownClass;

    fn from_str(text: &str) -> Result<Self, UnknownClass> {
        let takes_away = text.trim_start().starts_with('-');
        let mut bits = if takes_away { Self::default().0 } else { 0 };
        for word in items(text, &[',']) {
            let Self(named) = match word.trim_start_matches(['-', '+']).to_lowercase().as_str() {
                "all" => Self::ALL,
                "default" => Self::default(),
                name => Self::from_iter([name.parse::<RoadClass>()?]),
            };
            match word.starts_with('-') {
                true => bits &= !named,
                false => bits |= named,
            }
        }
        Ok(Self(bits))
    }
}

/// The items of a list in a setting, trimmed. Blank ones are left out.
pub(crate) fn items<'a>(text: &'a str, separators: &[char]) -> impl Iterator<Item = &'a str> {
    (text.split(separators).map(str::trim)).filter(|item| !item.is_empty())
}
