"""From aligned recordings to a voice's units, trees and models."""
