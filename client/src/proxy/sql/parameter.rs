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
}

impl Parameter {
    pub(super) fn new(cluster: &Cluster, value: &impl ToData) -> Result<Self> {
        let whole = cluster.serialize(value)?;
        let Some(form) = value.to_field_form() else {
            return Ok(Self { value: whole, other_form: None });
        };
        let field = cluster.serialize(&form)?;
        Ok(match form {
            // A member would accept a `u16` as a letter, and a `Timestamp` without its nanoseconds.
            Value::I32(_) | Value::OffsetDateTime(_) => {
                Self { value: field, other_form: Some(whole) }
            }
            _ => Self { value: whole, other_form: Some(field) },
        })
    }
}

/// If `error` refuses the type of a parameter that has another form, switches to that. Members check
/// parameters before they run a statement, so it can then be sent again.
pub(super) fn switch_refused(parameters: &mut [Parameter], error: &Error) -> bool {
    let Some(parameter) = refused_position(error).and_then(|index| parameters.get_mut(index))
    else {
        return false;
    };
    parameter.other_form.take().map(|other| parameter.value = other).is_some()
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
