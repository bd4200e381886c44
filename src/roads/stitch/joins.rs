use std::str::FromStr;

use glam::DVec2;

use super::StitchError;
use super::error::require;
use crate::roads::{ClassSet, Level, Road, RoadClass, UnknownClass};

const USUAL: &str = "all,-motorway; motorway: motorway,trunk,primary,motorway_link,trunk_link";

/// Which classes of road may be linked to which.
///
/// As text it is rules parted by `;`, of which one must allow a pair. A rule is `same`, `usual`
/// (anything, but a motorway only to a main road or slip road), a [`ClassSet`] whose members may
/// all join each other, or two sets with a `:` between them.
///
/// ```
/// use skelbook::roads::RoadClass::{Primary, Residential, Tertiary};
/// use skelbook::roads::stitch::JoinRules;
///
/// let rules: JoinRules = "same; tertiary: primary,residential".parse()?;
/// assert!(rules.allows(Primary, Tertiary) && !rules.allows(Primary, Residential));
/// # Ok::<(), skelbook::roads::stitch::StitchError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JoinRules(Vec<[ClassSet; 2]>);

impl JoinRules {
    /// Whether roads of these classes may be linked, in either order.
    pub fn allows(&self, a: RoadClass, b: RoadClass) -> bool {
        let pairs = |[first, second]: &[ClassSet; 2]| {
            first.contains(a) && second.contains(b) || first.contains(b) && second.contains(a)
        };
        self.0.iter().any(pairs)
    }

    /// Whether the classes may join, a tunnel meets only a tunnel, and traffic can pass.
    pub(super) fn fit(&self, a: &RoadEnd, b: &RoadEnd) -> bool {
        (a.level == Level::Tunnel) == (b.level == Level::Tunnel)
            && (a.flows_out.is_none() || a.flows_out != b.flows_out)
            && self.allows(a.class, b.class)
    }
}

impl Default for JoinRules {
    fn default() -> Self {
        USUAL.parse().expect("the usual rules name real classes")
    }
}

impl FromStr for JoinRules {
    type Err = StitchError;

    fn from_str(text: &str) -> Result<Self, StitchError> {
        let set = |names: &str| {
            let unknown = |error: UnknownClass| StitchError::Setting(format!("joins: {error}"));
            require(!names.trim().is_empty(), || {
                format!("expected classes on both sides of each `:` in `{text}`")
            })?;
            names.parse().map_err(unknown)
        };
        let mut pairs = Vec::new();
        for rule in text.split(';').map(str::trim) {
            match rule.to_lowercase().as_str() {
                "" => {}
                "usual" => pairs.extend(Self::default().0),
                "same" => pairs.extend(RoadClass::all().map(|c| [ClassSet::from_iter([c]); 2])),
                _ => {
                    let (first, second) = rule.split_once(':').unwrap_or((rule, rule));
                    pairs.push([set(first)?, set(second)?]);
                }
            }
        }
        require(!pairs.is_empty(), || {
            "expected joins such as `usual`, `same`, `all` or `primary: secondary`, found none"
                .into()
        })?;
        Ok(Self(pairs))
    }
}

/// Where a road stops, and all that decides what it may be joined to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct RoadEnd {
    pub place: DVec2,
    pub class: RoadClass,
    pub level: Level,
    /// For a one-way road, whether its traffic runs towards the road end.
    pub flows_out: Option<bool>,
}

impl RoadEnd {
    pub fn new(place: DVec2, road: &Road, is_last_point: bool) -> Self {
        Self {
            place,
            class: road.class,
            level: road.level,
            flows_out: road.one_way.then_some(is_last_point),
        }
    }
}
