// Imported before graphql, which reads this as it loads. Otherwise each failed type check looks for a second copy of it.
process.env.NODE_ENV ??= 'production';

export {};
