"""The weekly plan: a day, a room, a time and a recovery bed for every case.

After Fei, Meskens and Chu, A planning and scheduling problem for an operating theatre using an open
scheduling strategy. Times are whole minutes after midnight.
"""
