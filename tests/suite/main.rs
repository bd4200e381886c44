//! The integration tests, in one binary so that they link once.

mod noding;
mod repair;
mod repair_fuzz;
mod validity;

mod atlas;
mod blocks_command;
mod city;
mod corners;
mod debugging;
mod formats;
mod generators;
mod insets;
mod join_commands;
mod polygon_commands;
mod predict;
mod road_files;
mod roads;
mod skeleton;
mod sketchbook;
mod solid_and_line_commands;
mod stitching;
