//! The straight-skeleton engine.

mod brute_force;
mod families;
mod properties;
mod rules;
