"""`wfst-tts serve`: loaded voices behind OpenAI's and MaryTTS's HTTP interfaces, and the workbench."""
