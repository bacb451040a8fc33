"""MQTT's packets, over an asyncio stream."""
