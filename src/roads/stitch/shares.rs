use std::str::FromStr;

use super::StitchError;
use super::error::require;
use crate::sort;

/// How the tiles are shared among the sources.
///
/// As text it is blank for even shares, counts such as `10,6`, or a ratio such as `2:1`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shares {
    /// As many for each as can be, the earlier sources taking what is left over.
    #[default]
    Even,
    /// Exactly these, which must add up to the number of tiles.
    Counts(Vec<u32>),
    /// In this proportion, as nearly as whole tiles allow.
    Ratio(Vec<u32>),
}

impl Shares {
    /// The number of tiles for each source.
    pub(super) fn counts(&self, sources: usize, tiles: usize) -> Result<Vec<usize>, StitchError> {
        let weights: Vec<u64> = match self {
            Self::Even => vec![1; sources],
            Self::Counts(each) | Self::Ratio(each) => each.iter().map(|&n| n.into()).collect(),
        };
        let (given, sum) = (weights.len(), weights.iter().sum::<u64>());
        require(sources > 0, || "there are no cities to stitch".into())?;
        require(given == sources, || {
            format!("expected a count for each of the {sources} sources, found {given}")
        })?;
        require(sum > 0, || "the counts are all 0".into())?;
        let is_exact = !matches!(self, Self::Counts(_)) || sum == tiles as u64;
        require(is_exact, || {
            format!(
                "the counts add up to {sum}, but there are {tiles} tiles; a ratio such as 2:1 fits any number"
            )
        })?;
        let due = |source: usize| weights[source] * tiles as u64;
        let mut counts: Vec<usize> = (0..sources).map(|at| (due(at) / sum) as usize).collect();
        let mut by_remainder: Vec<usize> = (0..sources).collect();
        sort::by_key(&mut by_remainder, |&source| {
            std::cmp::Reverse(due(source) % sum)
        });
        let left = tiles - counts.iter().sum::<usize>();
        for &source in &by_remainder[..left] {
            counts[source] += 1;
        }
        Ok(counts)
    }
}

impl FromStr for Shares {
    type Err = StitchError;

    fn from_str(text: &str) -> Result<Self, StitchError> {
        let numbers = |separator| {
            let each = text.split(separator).map(|word: &str| word.trim().parse());
            each.collect::<Result<Vec<u32>, _>>().map_err(|_| {
                StitchError::Setting(format!(
                    "expected counts such as 10,6 or a ratio such as 2:1, found `{text}`"
                ))
            })
        };
        match text.trim() {
            "" => Ok(Self::Even),
            _ if text.contains(':') => numbers(':').map(Self::Ratio),
            _ => numbers(',').map(Self::Counts),
        }
    }
}
