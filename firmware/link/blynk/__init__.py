"""Blynk's dialect of MQTT."""
