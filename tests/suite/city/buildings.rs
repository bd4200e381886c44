use std::collections::HashSet;

use skelbook::DVec2;
use skelbook::city::{
    BuildingKind, BuildingOptions, Buildings, LandUse, LotOptions, Lots, Method, Parcel, RoofKind,
    trees,
};
use skelbook::formats::{Projection, city_geojson};
use skelbook::geometry::{Shape, repair, validate};
use skelbook::roads::Network;

use super::{block, distance_between, divide, edges, options, town};

fn build(network: &Network, lots: &Lots, change: impl Fn(&mut BuildingOptions)) -> Buildings {
    let mut options = BuildingOptions::default();
    change(&mut options);
    let buildings = Buildings::new(lots, network, &[], &options).unwrap();
    assert_eq!(buildings.warnings, [""; 0]);
    buildings
}

fn parcels(lots: &Lots) -> Vec<&Parcel> {
    lots.parcels().map(|(_, parcel)| parcel).collect()
}

#[test]
fn buildings_stand_in_their_lots_and_face_their_streets() {
    let mut seen = HashSet::new();
    for (seed, &method) in (0..).zip(Method::ALL) {
        let network = town(seed);
        let lots = divide(&network, &options(method, |_| {}));
        let buildings = build(&network, &lots, |options| {
            (options.parks, options.towers) = (0.0, 0.1)
        });
        assert!(
            buildings.list.len() * 10 > lots.count() * 9,
            "{} on {}",
            buildings.list.len(),
            lots.count()
        );
        let parcels = parcels(&lots);
        for building in &buildings.list {
            let (lot, footprint) = (parcels[building.parcel], building.footprint());
            validate(&Shape::from_rings(footprint.rings.clone())).unwrap();
            let both = Shape {
                polygons: vec![lot.polygon(), footprint.clone()],
            };
            let outside = repair(&both).unwrap().outline.to_shape().0.area() - lot.area;
            assert!(outside < 0.05, "{outside} m² of {building:?}");
            let front = lot.front.unwrap();
            assert_eq!(front.road, building.road);
            if building.kind == BuildingKind::House {
                let [a, b] = edges(&footprint).next().unwrap();
                assert!((b - a).normalize().dot(front.along) > 0.9999);
                let behind = |at: DVec2| front.along.perp_dot(at - front.middle());
                assert!(footprint.rings[0].points().all(|at| behind(at) >= 4.0));
                for wall in edges(&footprint) {
                    assert!(edges(&lot.polygon()).all(|edge| distance_between(wall, edge) >= 1.5));
                }
            }
            seen.insert((building.kind, building.roof.unwrap()));
        }
    }
    assert_eq!(
        seen.len(),
        7,
        "every roof on houses and terraces, and towers: {seen:?}"
    );
}

#[test]
fn storeys_roofs_and_setbacks_are_as_asked() {
    let network = Network::from_iter([block(144.0, 96.0)]);
    let even = options(Method::Skeleton, |options| {
        (options.irregularity, options.roadside) = (0.0, false)
    });
    let lots = divide(&network, &even);
    for &roof in RoofKind::ALL {
        for terraces in [0.0, 1.0] {
            let buildings = build(&network, &lots, |options| {
                (
                    options.roof,
                    options.pitch,
                    options.terraces,
                    options.towers,
                ) = (Some(roof), 10.0, terraces, 0.0);
                (
                    options.min_storeys,
                    options.max_storeys,
                    options.storey_height,
                ) = (3, 3, 4.0);
                options.terrace_setback = 2.0;
            });
            assert_eq!(buildings.list.len(), 16);
            for building in &buildings.list {
                assert_eq!((building.storeys, building.roof), (Some(3), Some(roof)));
                let bounds = Shape::from_rings(building.footprint().rings)
                    .bounds()
                    .unwrap();
                let is_corner = bounds.min.x < 1.0 || bounds.max.x > 143.0;
                if terraces == 1.0 && !is_corner {
                    assert!((bounds.min.y.min(96.0 - bounds.max.y) - 2.0).abs() < 1e-9);
                    let run = if roof == RoofKind::Gabled {
                        bounds.size().y
                    } else {
                        bounds.size().min_element()
                    };
                    let rise = if roof == RoofKind::Flat {
                        0.7
                    } else {
                        run / 2.0 * 10f64.to_radians().tan()
                    };
                    assert!((building.height - 12.0 - rise).abs() < 1e-6, "{building:?}");
                }
            }
        }
    }
}

#[test]
fn trees_keep_off_roads_bridges_and_buildings() {
    let network = town(1);
    let lots = divide(&network, &LotOptions::default());
    let buildings = build(&network, &lots, |_| {});
    let planted = trees(&lots, &buildings, 40.0, 1).unwrap();
    let text = city_geojson(
        &network,
        &lots,
        &buildings,
        &planted,
        &Projection::default(),
    );
    let map: serde_json::Value = serde_json::from_str(&text).unwrap();
    let features = map["features"].as_array().unwrap().iter();
    let mut on_open_land = 0;
    for tree in features.filter(|feature| feature["properties"]["layer"] == "tree") {
        let at =
            DVec2::from([0, 1].map(|axis| tree["geometry"]["coordinates"][axis].as_f64().unwrap()));
        let (number, parcel) = lots.parcel_at(at).expect("a tree is on a road");
        assert_ne!(parcel.land_use, LandUse::Covered);
        on_open_land += usize::from(parcel.land_use == LandUse::Open);
        for [a, b] in buildings
            .on(number)
            .iter()
            .flat_map(|building| edges(&building.footprint()).collect::<Vec<_>>())
        {
            assert!(super::distance_to([a, b], at) > 2.0);
        }
        assert!(buildings.first_along(|_| Some(at)).is_none());
    }
    assert!(on_open_land > 100);
    assert_eq!(trees(&lots, &buildings, 0.0, 1).unwrap().node_count(), 0);
}
