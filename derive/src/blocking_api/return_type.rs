//! What a method's return type means for its blocking form.
//!
//! A macro sees only how a type is spelled. To return an unknown type unchanged could hand a future
//! or an async handle to blocking code, so the method must say what it is.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{
    Error, GenericArgument, Ident, PathArguments, Result, ReturnType, Signature, Type, parse_quote,
};

use super::MethodOptions;

/// The types that are the same in both APIs.
#[rustfmt::skip]
const PLAIN_TYPES: &[&str] = &[
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "str", "u8", "u16",
    "u32", "u64", "u128", "usize", "Duration", "String", "Uuid",
];

pub(super) enum ReturnKind<'a> {
    Unit,
    /// A value that is there at once.
    Value(&'a Type),
    /// A future to wait for. The generated code compiles only if `ty` is one.
    Call {
        ty: &'a Type,
        output: &'a Type,
        has_options: bool,
    },
}

impl<'a> ReturnKind<'a> {
    /// Fails if the type is unknown, or an option has no effect on it.
    pub(super) fn new(signature: &'a Signature, options: &'a MethodOptions) -> Result<Self> {
        let MethodOptions { wrap, plain, waits, output, .. } = options;
        let name = &signature.ident;
        let fail = |message: &str| Err(Error::new_spanned(name, message));
        let ReturnType::Type(_, ty) = &signature.output else {
            if *wrap || *plain || *waits || output.is_some() {
                return fail("this method returns nothing, so it takes no option but `skip`");
            }
            return Ok(Self::Unit);
        };
        if signature.asyncness.is_some() {
            return fail("an `async fn` with a result has no blocking form; return a `Call`");
        }
        if let Ok((outer, argument)) = last_segment(ty)
            && outer.to_string().ends_with("Call")
        {
            if *plain {
                return fail("`plain` is for a method that does not return a call");
            }
            let missing =
                || Error::new_spanned(ty, "name the result with #[blocking_api(output = ...)]");
            let output = output.as_ref().or(argument).ok_or_else(missing)?;
            if *wrap {
                check_wrappable(output)?;
            }
            return Ok(Self::Call { ty, output, has_options: outer != "Call" || *waits });
        }
        if *waits || output.is_some() {
            return fail("`waits` and `output` are for a method that returns a `..Call`");
        }
        match (wrap, plain) {
            (true, true) => return fail("`wrap` and `plain` exclude each other"),
            (true, false) => check_wrappable(ty)?,
            (false, true) => {}
            (false, false) => check_known(ty)?,
        }
        Ok(Self::Value(ty))
    }
}

fn check_known(ty: &Type) -> Result<()> {
    match ty {
        Type::Group(group) => return check_known(&group.elem),
        Type::Reference(reference) => return check_known(&reference.elem),
        Type::Slice(slice) => return check_known(&slice.elem),
        Type::Tuple(tuple) => return tuple.elems.iter().try_for_each(check_known),
        _ => {}
    }
    match last_segment(ty) {
        Ok((name, Some(inner))) if is_one_of(name, &["Option", "Result", "Vec"]) => {
            check_known(inner)
        }
        Ok((name, None)) if name == "Self" || is_one_of(name, PLAIN_TYPES) => Ok(()),
        _ => Err(Error::new_spanned(
            ty,
            "unknown return type: add #[blocking_api(wrap)] if it has a blocking form, or #[blocking_api(plain)] \
             if it is plain data; the name of a future must end in `Call`",
        )),
    }
}

fn check_wrappable(ty: &Type) -> Result<()> {
    match last_segment(ty)? {
        (name, Some(inner)) if is_one_of(name, &["Option", "Result"]) => check_wrappable(inner),
        _ => Ok(()),
    }
}

fn is_one_of(name: &Ident, names: &[&str]) -> bool {
    names.iter().any(|other| name == other)
}

/// The blocking type for `ty`, and how to make one from `value`. `Self` is always converted.
pub(super) fn to_blocking(ty: &Type, value: TokenStream, wrap: bool) -> (Type, TokenStream) {
    match last_segment(ty) {
        Ok((outer, Some(inner))) if is_one_of(outer, &["Option", "Result"]) => {
            let (blocking, converted) = to_blocking(inner, quote!(value), wrap);
            if converted.to_string() == "value" {
                return (ty.clone(), value);
            }
            (parse_quote!(#outer<#blocking>), quote!(#value.map(|value| #converted)))
        }
        Ok((name, _)) if name == "Self" => (ty.clone(), quote!(Self { inner: #value, runtime })),
        Ok((name, _)) if wrap => (
            parse_quote!(crate::blocking::#ty),
            quote!(crate::blocking::#name { inner: #value, runtime }),
        ),
        _ => (ty.clone(), value),
    }
}

/// A type's name, and its argument if it has just one.
pub(super) fn last_segment(ty: &Type) -> Result<(&Ident, Option<&Type>)> {
    let segment = match ty {
        Type::Group(group) => return last_segment(&group.elem),
        Type::Path(path) => path.path.segments.last(),
        _ => None,
    };
    let segment = segment.ok_or_else(|| Error::new_spanned(ty, "expected a named type"))?;
    let only = match &segment.arguments {
        PathArguments::AngleBracketed(list) if list.args.len() == 1 => match list.args.first() {
            Some(GenericArgument::Type(only)) => Some(only),
            _ => None,
        },
        _ => None,
    };
    Ok((&segment.ident, only))
}
