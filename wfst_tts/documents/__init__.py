"""Web pages, Markdown, books and subtitles, as the paragraphs that a listener expects to hear."""
