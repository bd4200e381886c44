//! Shapefiles, loose or zipped. Only the .shp is needed; a .dbf adds properties and a .prj the
//! coordinate system.

mod archive;
mod code_page;
mod dbf;
mod shp;

use super::counts::several;
use super::feature::FeatureSet;
use super::{Crs, FormatError, Input, unsupported};
use archive::Archive;
pub(super) use archive::ZIP_MAGIC;
pub(super) use shp::MAGIC;

pub(super) fn read(input: &Input) -> Result<FeatureSet, FormatError> {
    if !input.bytes().starts_with(ZIP_MAGIC) {
        return read_parts(input, |extension| input.sidecar(extension));
    }
    let zip = archive::locate(input.bytes())?;
    let archive = Archive::new(&zip)?;
    let stem = match archive.stems_of("shp")[..] {
        [stem] => stem,
        [] => {
            let first = |extension: &str| archive.stems_of(extension).first().copied();
            return Err(FormatError::new(unsupported::archive_refusal(
                input.name(),
                first,
            )));
        }
        ref stems => {
            const MOST_NAMED: usize = 20;
            let count = several(stems.len(), "shapefile");
            let names = stems[..stems.len().min(MOST_NAMED)].join(", ");
            bail!("this archive holds {count} ({names}); unzip it and open one");
        }
    };
    let part = |extension: &str| archive.open(&format!("{stem}.{extension}"));
    part("shp")?.map_or(Ok(FeatureSet::default()), |shp| read_parts(&shp, part))
}

/// `companion` gives the file that has another extension, if there is one.
fn read_parts(
    shp: &Input,
    companion: impl Fn(&str) -> Result<Option<Input>, FormatError>,
) -> Result<FeatureSet, FormatError> {
    let mut set = FeatureSet {
        features: shp::read(shp.bytes(), companion("shx")?.as_ref().map(Input::bytes))?,
        ..FeatureSet::default()
    };
    let prj = companion("prj")?.map(|prj| prj.text().trim().to_owned());
    match prj.as_deref().map(Crs::from_prj) {
        Some(Some(crs)) => (set.crs, set.crs_name) = (crs, prj),
        Some(None) => set.warnings.push(
            "the .prj names no known kind of coordinates, so they are taken as they are".into(),
        ),
        None => set
            .warnings
            .push("there is no .prj, so coordinates are taken as they are".into()),
    }
    let Some(dbf) = companion("dbf")? else {
        return Ok(set);
    };
    let cpg = companion("cpg")?;
    let label = cpg.as_ref().map(Input::text);
    match dbf::read(dbf.bytes(), label.as_deref(), set.features.len()) {
        Ok(table) => {
            set.warnings.extend(table.warnings);
            let mut rows = table.rows.into_iter();
            set.features
                .retain_mut(|feature| match (rows.next(), feature) {
                    (Some(None), _) => false,
                    (Some(Some(row)), Ok(feature)) => {
                        feature.properties = row;
                        true
                    }
                    _ => true,
                });
        }
        Err(cause) => set.warnings.push(format!(
            "the .dbf cannot be read, so properties are left out: {cause}"
        )),
    }
    Ok(set)
}

/// The little-endian number in the `N` bytes from `at`.
fn number_at<const N: usize>(bytes: &[u8], at: usize) -> Option<usize> {
    let digits: &[u8; N] = bytes.get(at..)?.first_chunk()?;
    let number = (digits.iter().rev()).fold(0, |number, &byte| number << 8 | u64::from(byte));
    number.try_into().ok()
}
