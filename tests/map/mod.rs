//! Map, on real members.

mod batches;
mod entries;
mod events;
mod iteration;
mod locks;
mod member_code;
mod near_cache;
mod queries;
mod views;
