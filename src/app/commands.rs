//! What keys and buttons ask for.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Command {
    /// To the next event, or the previous.
    Step(bool),
    /// To the next step of a program's log, or the previous.
    TraceStep(bool),
    Find,
    Play,
    Zero,
    Follow,
    Fit,
    Look,
    Events,
    Help,
    Cancel,
    /// To the next sketch, or the previous.
    Turn(bool),
    Show(&'static str),
    Reset,
    Hunt,
    Generate,
    EarlierSeed,
    Edit,
    Delete,
    NewRing,
    CloseRing,
    Snap,
    Undo,
    Redo,
    Copy(Copied, Notation),
    CopyLink,
    Paste,
    PasteResult,
    /// A layer's polygon, to the polygon sketches.
    Take,
    Run,
    Ruler,
    GoTo,
    Coordinates,
    Open,
    Save,
    Export,
    SaveSettings,
    Cases,
    Review,
    Resume,
    Quit,
}

impl Command {
    /// Whether holding its key down does it again and again.
    pub fn repeats(self) -> bool {
        use Command::*;
        matches!(
            self,
            Step(_) | TraceStep(_) | Generate | EarlierSeed | Undo | Redo
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Copied {
    Shape,
    Offset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    Wkt,
    List,
}
