pub(super) mod as_text;
