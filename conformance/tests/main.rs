//! Checks the client's protocol layer, generated for every service, against what Java wrote.

#[allow(dead_code, unreachable_pub)]
#[path = "../../client/src/error.rs"]
mod error;
#[allow(dead_code, unreachable_pub, unused_imports)]
#[path = "../../client/src/protocol/mod.rs"]
mod protocol;

mod cases;
mod compatibility;
mod corruption;
mod java_encoded;
mod newer_members;
mod reference;
mod requests;
mod wire;
