//! The straight-skeleton engine.

mod brute_force;
mod families;
mod properties;
mod rule_files;
mod rules;
