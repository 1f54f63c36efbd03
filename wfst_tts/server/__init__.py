"""`wfst-tts serve`: loaded voices behind the interfaces of OpenAI, MaryTTS and Wyoming, and the workbench."""
