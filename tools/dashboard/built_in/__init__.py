"""The MQTT 3.1.1 broker that the dashboard runs when it is given no other.

amqtt reads and writes the packets. Its own broker (0.12) cannot serve a node: it never times out a
keep-alive, so no last will follows a power cut; it marks held commands as retained, so they are
refused; it holds commands sent at QoS 0; and it ends a session before it checks the password.
"""
