const { Socket } = require('node:net');

exports.socket = new Socket();
exports.base = 10;
exports.addBase = (n) => n + exports.base;
exports.lateRequire = (text) => require('lodash').kebabCase(text);
