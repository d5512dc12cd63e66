'use strict';

const js = require('@eslint/js');

// The type checker knows Node's globals, so it is the one to find undefined names.
module.exports = [js.configs.recommended, { languageOptions: { sourceType: 'commonjs' }, rules: { 'no-undef': 'off' } }];
