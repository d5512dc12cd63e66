//! A bound value, in the class that its place in the statement takes.

use crate::cluster::{Cluster, Serialized};
use crate::error::{Error, Result};
use crate::serialization::{ToData, Value};

const DATA_EXCEPTION: i32 = 2000;

/// A few types are one class as a key and another as a field, such as a `Uuid`, which a field holds
/// as text. Only the member knows which of them a `?` is compared with.
pub(super) struct Parameter {
    pub(super) value: Serialized,
    other_form: Option<Serialized>,
    /// Which `?` of the user's text it is for, from 0. The items of a list share one.
    place: usize,
}

impl Parameter {
    pub(super) fn new(cluster: &Cluster, place: usize, value: &impl ToData) -> Result<Self> {
        let whole = cluster.serialize(value)?;
        let (value, other_form) = match value.to_field_form() {
            // A member would accept a `u16` as a letter, and a `Timestamp` without its nanoseconds.
            Some(field @ (Value::I32(_) | Value::OffsetDateTime(_))) => {
                (cluster.serialize(&field)?, Some(whole))
            }
            field => (whole, field.map(|field| cluster.serialize(&field)).transpose()?),
        };
        Ok(Self { value, other_form, place })
    }
}

/// If `error` refuses the type of a parameter that has another form, switches to that. Members check
/// parameters before they run a statement, so it can then be sent again.
pub(super) fn switch_refused(parameters: &mut [Parameter], error: &Error) -> bool {
    let refused = refused_position(error).and_then(|index| parameters.get(index));
    let Some(&Parameter { place, other_form: Some(_), .. }) = refused else { return false };
    for parameter in parameters.iter_mut().filter(|parameter| parameter.place == place) {
        if let Some(other) = parameter.other_form.take() {
            parameter.value = other;
        }
    }
    true
}

/// Matches from the start of the message, as an error of a running statement may quote any data.
fn refused_position(error: &Error) -> Option<usize> {
    let message = error.to_string();
    let (place, reason) = message.split_once(": ")?;
    let (position, rest) = reason.strip_prefix("Parameter at position ")?.split_once(' ')?;
    let is_refusal = error.sql_code() == Some(DATA_EXCEPTION)
        && (place.starts_with("At line ") || place.starts_with("From line "))
        && rest.starts_with("must be of ");
    position.parse().ok().filter(|_| is_refusal)
}
