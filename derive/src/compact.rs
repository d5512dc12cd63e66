//! `#[derive(Compact)]`.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Data, DataEnum, DeriveInput, Error, Fields, Result};

use crate::model::{Field, Format, NAMED_FIELD_OPTIONS, Struct, hygienic_ident};
use crate::options::Options;

const FORMAT: Format = Format {
    name: "Compact",
    attribute: "compact",
    struct_options: &["type_name", "rename_all"],
    field_options: NAMED_FIELD_OPTIONS,
    has_field_names: true,
};

pub(crate) fn derive(input: &DeriveInput) -> Result<TokenStream> {
    if let Data::Enum(data) = &input.data {
        return derive_enum(input, data);
    }
    let model = Struct::parse(input, &FORMAT)?;
    let type_name = model.options.type_name.as_ref();
    let type_name = type_name.map_or_else(|| input.ident.unraw().to_string(), |name| name.value());
    let (writer, reader) = (hygienic_ident("writer"), hygienic_ident("reader"));

    let fields = model.written_fields().map(
        |Field { ty, name, .. }| quote!(::hazelcast::serialization::SchemaField::of::<#ty>(#name)),
    );
    let write = model.write_body(&writer, |field| {
        let (ty, value) = (field.ty, field.value());
        quote!(#writer.write_next::<#ty>(#value))
    });
    let read = model.read_body(|index, field| {
        let (Field { ty, name, .. }, default) = (field, field.default());
        match field.options.default {
            Some(_) => {
                quote_spanned!(ty.span()=> #reader.read_at_or_else::<#ty>(#index, #name, #default))
            }
            None => quote!(#reader.read_at::<#ty>(#index, #name)),
        }
    });
    let items = quote! {
        const TYPE_NAME: &'static str = #type_name;
        const FIELDS: &'static [::hazelcast::serialization::SchemaField] = &[#(#fields),*];

        #[inline]
        fn write_compact(
            &self,
            #writer: &mut ::hazelcast::serialization::CompactWriter<'_>,
        ) -> ::hazelcast::Result<()> {
            #write
        }

        #[inline]
        fn read_compact(
            #reader: &::hazelcast::serialization::CompactReader<'_>,
        ) -> ::hazelcast::Result<Self> {
            #read
        }
    };
    Ok(model.implement(&items, |_| quote!(::hazelcast::serialization::CompactField)))
}

fn derive_enum(input: &DeriveInput, data: &DataEnum) -> Result<TokenStream> {
    let options = Options::parse(&input.attrs, FORMAT.attribute, &["rename_all"])?;
    let (mut names, mut taken) = (Vec::new(), HashSet::new());
    for variant in &data.variants {
        if !matches!(variant.fields, Fields::Unit) {
            let message =
                "a Compact enum is written as the name of a variant, so none can hold data";
            return Err(Error::new_spanned(&variant.fields, message));
        }
        let variant_options = Options::parse(&variant.attrs, FORMAT.attribute, &["rename"])?;
        names.push(options.wire_name(&variant.ident, &variant_options, &mut taken)?);
    }
    let (ident, enum_name) = (&input.ident, input.ident.unraw().to_string());
    if names.is_empty() {
        return Err(Error::new(ident.span(), "a Compact enum needs a variant"));
    }
    let variants: Vec<_> = data.variants.iter().map(|variant| &variant.ident).collect();
    let (impl_generics, type_generics, where_clause) = input.generics.split_for_impl();
    let module = quote!(::hazelcast::serialization);
    let [out, source, found] = ["out", "input", "found"].map(hygienic_ident);
    Ok(quote! {
        #[automatically_derived]
        impl #impl_generics #module::__private::Element for #ident #type_generics #where_clause {
            const KIND: #module::FieldKind = #module::FieldKind::String;

            fn put(&self, #out: &mut #module::ObjectDataOutput<'_>) -> ::hazelcast::Result<()> {
                #out.write(match self { #(Self::#variants => #names,)* })
            }

            fn get(#source: &mut #module::ObjectDataInput<'_>) -> ::hazelcast::Result<Self> {
                match #source.read_str()? {
                    #(#names => ::core::result::Result::Ok(Self::#variants),)*
                    #found => ::core::result::Result::Err(
                        #module::__private::unknown_variant(#found, #enum_name, &[#(#names),*])
                    ),
                }
            }
        }
    })
}
