//! The straight-skeleton engine.

mod brute_force;
mod centrelines;
mod families;
mod joins;
mod properties;
mod regular;
mod rule_files;
mod rules;
mod shortcut;
mod solids;
mod steady;
mod strokes;
