//! Map, on real members.

mod entries;
mod events;
mod locks;
mod member_code;
mod views;
