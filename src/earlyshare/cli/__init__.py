"""Arguments in, a rendered result out."""
