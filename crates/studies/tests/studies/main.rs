//! The `studies` program and the library, as their users meet them.

mod advice;
mod any_units;
mod asymptotic;
mod audit;
mod bad_input;
mod boundaries;
mod budget;
mod catalogue;
mod code;
mod compare;
mod corpus;
mod custom;
mod design;
mod equations;
mod external;
mod fit;
mod fit_tables;
mod further_runs;
mod index;
mod instability;
mod kinetic;
mod limits;
mod namesakes;
mod numerics;
mod other_tools;
mod ownership;
mod plain;
mod posedness;
mod published;
mod random_systems;
mod refused_equations;
mod reports;
mod round_off;
mod scheme_notations;
mod scheme_support;
mod shipped;
mod shortcuts;
mod single_tableaus;
mod slurm;
#[cfg(unix)]
mod slurm_mock;
#[cfg(unix)]
mod solver_files;
mod solver_output;
#[cfg(target_os = "linux")]
mod solver_processes;
mod stability_facts;
mod startup;
mod steps_and_times;
mod store;
mod support;
mod uniform_order;
mod verdicts;
mod verify;
mod well_prepared;
