def obstacle(values, firm):
    return None
