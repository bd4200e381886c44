//! The straight-skeleton engine.

mod brute_force;
mod centrelines;
mod families;
mod properties;
mod rule_files;
mod rules;
mod solids;
