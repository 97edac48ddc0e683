"""The course as web pages: the Voilà template, the stand-alone server and the static export. All of it is internal."""
