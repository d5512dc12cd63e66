//! The predicates on one attribute.

use super::{Field, Operand, Predicate, class};
use crate::proxy::query::canonical;
use crate::proxy::query::operand::BLANK_PATH;

/// A part of an entry that predicates test. Made by [`attr`], [`key`] and [`this`].
///
/// Members convert an operand to the attribute's type, so `ge(40)` also suits an `i64` field.
/// Against text they compare text, so a decimal that [`Json`](crate::Json) wrote as `"9.5"` is
/// greater than 10.
#[derive(Clone, Debug)]
#[must_use]
pub struct Attribute(String);

/// A field of the value, by its path: `age`, `address.city`, `tags[0]` or `tags[any]`. A path that
/// starts with `__key.` leads into the key.
pub fn attr(path: impl Into<String>) -> Attribute {
    Attribute(path.into())
}

/// The whole key.
pub fn key() -> Attribute {
    attr("__key")
}

/// The whole value.
pub fn this() -> Attribute {
    attr("this")
}

impl Attribute {
    /// It equals `value`.
    ///
    /// As in Java, 1.5 does not equal the decimal 1.50, nor does a time equal the same instant at
    /// another offset. `between(x, x)` finds a decimal of any scale.
    #[doc(alias = "equal")]
    pub fn eq(self, value: impl Into<Operand>) -> Predicate {
        self.test(class::EQUAL, [Field::Object(value.into())])
    }

    /// It differs from `value`, or is null.
    #[doc(alias = "notEqual")]
    pub fn ne(self, value: impl Into<Operand>) -> Predicate {
        self.test(class::NOT_EQUAL, [Field::Object(value.into())])
    }

    /// It is null or missing.
    pub fn is_null(self) -> Predicate {
        self.eq(crate::Value::Null)
    }

    /// It is less than `value`.
    #[doc(alias = "lessThan")]
    pub fn lt(self, value: impl Into<Operand>) -> Predicate {
        self.compare(value.into(), false, true)
    }

    /// It is at most `value`.
    #[doc(alias = "lessEqual")]
    pub fn le(self, value: impl Into<Operand>) -> Predicate {
        self.compare(value.into(), true, true)
    }

    /// It is greater than `value`.
    #[doc(alias = "greaterThan")]
    pub fn gt(self, value: impl Into<Operand>) -> Predicate {
        self.compare(value.into(), false, false)
    }

    /// It is at least `value`.
    #[doc(alias = "greaterEqual")]
    pub fn ge(self, value: impl Into<Operand>) -> Predicate {
        self.compare(value.into(), true, false)
    }

    /// It is at least `from` and at most `to`.
    pub fn between(self, from: impl Into<Operand>, to: impl Into<Operand>) -> Predicate {
        self.test(class::BETWEEN, [bound(to.into()), bound(from.into())])
    }

    /// It equals one of `values`.
    pub fn is_in(self, values: impl IntoIterator<Item: Into<Operand>>) -> Predicate {
        self.test(class::IN, [Field::Objects(values.into_iter().map(Into::into).collect())])
    }

    /// It is text that fits `pattern`, where `%` is any run of characters, `_` is any one, and a
    /// backslash before either makes it plain.
    pub fn like(self, pattern: impl Into<String>) -> Predicate {
        self.test(class::LIKE, [Field::text(pattern)])
    }

    /// As [`like`](Self::like), whatever the case.
    pub fn ilike(self, pattern: impl Into<String>) -> Predicate {
        self.test(class::ILIKE, [Field::text(pattern)])
    }

    /// It is text that the Java regular expression `pattern` matches as a whole.
    pub fn regex(self, pattern: impl Into<String>) -> Predicate {
        self.test(class::REGEX, [Field::text(pattern)])
    }

    fn compare(self, value: Operand, equal: bool, less: bool) -> Predicate {
        self.test(class::GREATER_LESS, [bound(value), Field::Flag(equal), Field::Flag(less)])
    }

    fn test(self, class: i32, fields: impl IntoIterator<Item = Field>) -> Predicate {
        if self.0.trim().is_empty() {
            return Predicate::refused(BLANK_PATH);
        }
        let path = canonical(&self.0);
        let mut fields = Vec::from_iter([Field::text(path)].into_iter().chain(fields));
        for field in &mut fields {
            match field {
                Field::Object(operand) => operand.adapt_to(path),
                Field::Objects(operands) => {
                    operands.iter_mut().for_each(|operand| operand.adapt_to(path))
                }
                _ => {}
            }
        }
        Predicate::builtin(class, fields)
    }
}

fn bound(value: Operand) -> Field {
    Field::Object(if value.is_null() {
        Operand::invalid("a bound must not be null")
    } else {
        value
    })
}
