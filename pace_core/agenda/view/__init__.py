"""What the agendas say, already worded and translated. The writers only lay it out."""
