//! Tests against real members and the official Java client, one module per subject.

mod blocking;
mod config_file;
mod connecting;
mod cp;
mod executors;
mod faults;
mod map;
mod member_loss;
mod objects;
mod observing;
mod release;
mod routing;
mod security;
mod serialization;
mod sql;
mod structures;
mod support;
mod transactions;
mod unwell;
