//! Tests on real kernel maps. They create their own, open no others, and load no program.
#![cfg(target_os = "linux")]

mod bare;
mod batches;
mod calls;
mod conversions;
mod iteration;
mod mirror;
mod opening;
mod queues;
mod refusals;
mod support;
