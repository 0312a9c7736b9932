"""xlsx, xls and ods. calamine reads the values; the module of each format finds what calamine does not tell."""
