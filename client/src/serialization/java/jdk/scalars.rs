//! The JDK's numbers, and its classes that stand for a text.

use std::net::{Ipv4Addr, Ipv6Addr};

use bigdecimal::BigDecimal;
use bigdecimal::num_bigint::{BigInt, Sign};
use uuid::Uuid;

use super::{Form, Instance, Value};

pub(super) fn form(class: &str, object: Instance<'_>) -> Option<Form> {
    match class {
        "java.util.concurrent.atomic.AtomicReference" => object.form("value"),
        _ => builtin(class, object)
            .map(Form::Builtin)
            .or_else(|| text(class, object).map(Form::text)),
    }
}

fn builtin(class: &str, object: Instance<'_>) -> Option<Value> {
    Some(match class {
        "java.lang.Boolean"
        | "java.lang.Byte"
        | "java.lang.Character"
        | "java.lang.Short"
        | "java.lang.Integer"
        | "java.lang.Long"
        | "java.lang.Float"
        | "java.lang.Double"
        | "java.util.concurrent.atomic.AtomicInteger"
        | "java.util.concurrent.atomic.AtomicLong"
        | "java.util.concurrent.atomic.LongAdder$SerializationProxy"
        | "java.util.concurrent.atomic.DoubleAdder$SerializationProxy" => {
            object.builtin("value")?
        }
        "java.util.concurrent.atomic.AtomicBoolean" => Value::Bool(object.int("value")? != 0),
        "java.util.UUID" => Value::Uuid(Uuid::from_u64_pair(
            object.long("mostSigBits")?.cast_unsigned(),
            object.long("leastSigBits")?.cast_unsigned(),
        )),
        "java.math.BigInteger" => {
            let Value::Bytes(magnitude) = object.builtin("magnitude")? else { return None };
            // Turning it into digits takes quadratic time.
            object.interpreter.budget.spend((magnitude.len() / 64).saturating_pow(2)).ok()?;
            let sign = if object.int("signum")? < 0 { Sign::Minus } else { Sign::Plus };
            Value::BigInteger(BigInt::from_bytes_be(sign, &magnitude))
        }
        "java.math.BigDecimal" => {
            let Value::BigInteger(digits) = object.builtin("intVal")? else { return None };
            Value::BigDecimal(BigDecimal::new(digits, object.int("scale")?.into()))
        }
        _ => return None,
    })
}

fn text(class: &str, object: Instance<'_>) -> Option<String> {
    let utf16 = |units, count| match units {
        Value::CharArray(units) => String::from_utf16(units.get(..count)?).ok(),
        _ => None,
    };
    match class {
        "java.lang.StringBuffer" => utf16(object.builtin("value")?, object.count("count")?),
        "java.lang.StringBuilder" => {
            let mut data = object.cursor()?;
            let count = u32::from_be_bytes(data.array().ok()?) as usize;
            utf16(object.interpreter.builtin(data.object().ok()?)?, count)
        }
        "java.io.File" => object.string("path"),
        "java.net.URI" => object.string("string"),
        "java.net.URL" => {
            let part = |before, field| {
                let part = object.string(field).filter(|part| field == "ref" || !part.is_empty());
                part.map(|part| format!("{before}{part}")).unwrap_or_default()
            };
            let protocol = object.string("protocol")?;
            let parts = [part("//", "authority"), part("", "file"), part("#", "ref")];
            Some(format!("{protocol}:{}", parts.concat()))
        }
        "java.net.Inet6Address" => {
            let Value::Bytes(octets) = object.builtin("ipaddress")? else { return None };
            Some(Ipv6Addr::from(<[u8; 16]>::try_from(octets).ok()?).to_string())
        }
        "java.net.InetAddress" => {
            Some(Ipv4Addr::from(object.int("address")?.cast_unsigned()).to_string())
        }
        "java.util.Currency" => object.string("currencyCode"),
        "java.util.TimeZone" => object.string("ID"),
        "java.util.Locale" => {
            let mut parts = Vec::new();
            for field in ["language", "script", "country", "variant", "extensions"] {
                match object.string(field)? {
                    part if !part.is_empty() => parts.push(part.replace('_', "-")),
                    _ if field == "language" => parts.push("und".to_owned()),
                    _ => {}
                }
            }
            Some(parts.join("-"))
        }
        _ => None,
    }
}
