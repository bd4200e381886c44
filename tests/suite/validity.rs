//! The OGC validity test.

use skelbook::geometry::{InvalidityKind, validate};

use crate::repair::shape;

#[test]
fn touching_at_points_is_valid() {
    for text in [
        "0 0, 0 0, 0 4, 2 2, 4 0",
        "0 0, 4 0, 4 4, 0 4; 2 0, 3 1, 1 1",
        "0 0, 4 0, 4 4, 0 4; 1 1, 2 2, 1 2; 2 2, 3 2, 3 3",
        "0 0, 4 0, 4 4, 0 4; 1 1, 3 1, 3 3, 1 3 | 2 1, 3 2, 2 3, 1 2",
        "0 0, 1 0, 0.5 1e-30",
    ] {
        assert_eq!(validate(&shape(text)), Ok(()), "{text}");
    }
}

#[test]
fn each_fault_is_named() {
    use InvalidityKind::*;
    for (text, kind) in [
        ("0 0, 1 0, inf 1", Coordinate),
        ("0 0, 1 0, 1 0", TooFewPoints),
        ("0 0, 2 2, 2 0, 0 2", Crossing),
        ("0 0, 1 1, 2 2", Overlap),
        ("0 0, 2 0, 2 1, 2 0, 4 0, 4 4, 0 4", Overlap),
        ("0 0, 1 0, 0 1 | 1 0, 1 1, 0 1", Overlap),
        ("0 0, 4 0, 4 4, 2 0, 0 4", SelfTouch),
        ("0 0, 1 0, 0 1; 5 5, 6 5, 5 6", Nesting),
        ("0 0, 9 0, 0 9 | 1 1, 2 1, 1 2", Nesting),
        ("0 0, 4 0, 4 4, 0 4; 1 0, 2 1, 3 0, 2 -1", Nesting),
        ("0 0, 4 0, 4 4, 0 4; 2 0, 3 2, 2 4, 1 2", Disconnected),
    ] {
        assert_eq!(
            validate(&shape(text)).map_err(|fault| fault.kind),
            Err(kind),
            "{text}"
        );
    }
}
