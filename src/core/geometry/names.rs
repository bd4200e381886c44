//! One way to name the variants of a choice, for menus, arguments and saved files.

/// Gives an enum `ALL`, `NAMES`, `name` and `from_name`. The lists are slices, so that a new
/// variant changes no type.
#[doc(hidden)]
#[macro_export]
macro_rules! name_variants {
    ($choice:ident { $($variant:ident: $name:literal),+ $(,)? }) => {
        impl $choice {
            /// Every variant.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The name of each of [`Self::ALL`].
            pub const NAMES: &'static [&'static str] = &[$($name),+];

            /// Its name in menus, on the command line and in saved files.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }

            /// The variant called `name`, in any letter case.
            pub fn from_name(name: &str) -> Option<Self> {
                let is_it = |variant: &Self| variant.name().eq_ignore_ascii_case(name);
                Self::ALL.iter().copied().find(is_it)
            }
        }
    };
}
