//! Map, on real members.

mod batches;
mod entries;
mod events;
mod locks;
mod member_code;
mod near_cache;
mod views;
